// Depth peeling, from the back, as the editor's renderer does it.

/** The last layer takes whatever is left, unsorted. */
const MAX_LAYERS = 32;

export class Peeler {
  /** @param {GPUDevice} device */
  constructor(device) {
    // A browser tells what a frame held only after it, so each frame goes by the one before.
    this.layers = MAX_LAYERS;
    this.hasCounted = false;

    const size = MAX_LAYERS * BigUint64Array.BYTES_PER_ELEMENT;
    this.queries = device.createQuerySet({ type: "occlusion", count: MAX_LAYERS });
    this.resolved = device.createBuffer({ size, usage: GPUBufferUsage.QUERY_RESOLVE | GPUBufferUsage.COPY_SRC });
    this.counts = device.createBuffer({ size, usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST });
  }

  /**
   * Each callback gets the indices in `pair` of the layer that was peeled last, and of the present one.
   * @param {GPUCommandEncoder} encoder
   * @param {GPUTextureView[]} pair
   * @param {(pass: GPURenderPassEncoder, layers: number[]) => void} find
   * @param {(layers: number[]) => void} draw
   */
  record(encoder, pair, find, draw) {
    /** @type {(layer: number, depthClearValue: number) => GPURenderPassEncoder} */
    const begin = (layer, depthClearValue) =>
      encoder.beginRenderPass({
        colorAttachments: [],
        depthStencilAttachment: { view: pair[layer], depthLoadOp: "clear", depthClearValue, depthStoreOp: "store" },
        occlusionQuerySet: this.queries,
      });

    // At first nothing is peeled, which is a layer at the far plane.
    begin(0, 1).end();
    for (let count = 0; count < this.layers; count++) {
      const [peeled, current] = [count % 2, 1 - (count % 2)];
      const pass = begin(current, 0);

      // The texture that is being written cannot be bound too, and the finder does not read it.
      if (count < this.layers - 1) {
        pass.beginOcclusionQuery(count);
        find(pass, [peeled, peeled]);
        pass.endOcclusionQuery();
      }
      pass.end();
      draw([peeled, current]);
    }

    encoder.resolveQuerySet(this.queries, 0, this.layers - 1, this.resolved, 0);
    encoder.copyBufferToBuffer(this.resolved, 0, this.counts, 0, this.counts.size);
    this.hasCounted = true;
  }

  /** Sets the count of layers from what the last frame found. Returns whether that frame had too few. */
  async needsMoreLayers() {
    if (!this.hasCounted) return false;
    this.hasCounted = false;

    await this.counts.mapAsync(GPUMapMode.READ);
    const found = new BigUint64Array(this.counts.getMappedRange(), 0, this.layers - 1).filter(Boolean).length;
    this.counts.unmap();

    const fellShort = found === this.layers - 1 && this.layers < MAX_LAYERS;
    this.layers = Math.min(fellShort ? 2 * this.layers : found + 3, MAX_LAYERS);
    return fellShort;
  }
}
