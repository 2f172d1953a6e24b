// What a look draws into and computes with, at one size: the output, the targets and the buffers.

import { remembered } from "./package.js";

/** @typedef {{ color: GPUTexture, samples: GPUTexture | null, depth: GPUTexture | null }} Planes */

export class Stores {
  /**
   * @param {import("./gpu.js").Gpu} gpu
   * @param {Look} look
   * @param {Size} size
   */
  constructor(gpu, look, size) {
    this.gpu = gpu;
    this.size = size;
    /** @type {GPUTexture[]} */
    this.textures = [];
    /** @type {Map<number, GPUTextureView[]>} */
    this.layerPairs = new Map();

    this.output = this.planes(size, { ...look.output, isStorage: false }, look.output.hasDepth);
    this.targets = look.targets.map((target) => {
      const sides = target.sides.map(({ follows, lengths }) => new Uint32Array(gpu.pack.bytes(lengths).buffer)[size[follows]]);
      const make = () => this.planes([...sides, target.layers], target, true);
      return { now: make(), previous: target.hasPrevious ? make() : null };
    });
    this.buffers = look.buffers.map((size) => gpu.device.createBuffer({ size, usage: GPUBufferUsage.STORAGE }));
  }

  /** @type {import("./gpu.js").Gpu["attachment"]} */
  attachment(size, format, samples, isStorage) {
    const texture = this.gpu.attachment(size, format, samples, isStorage);
    this.textures.push(texture);
    return texture;
  }

  /**
   * @param {number[]} size
   * @param {{ format: GPUTextureFormat, samples: number, isStorage: boolean }} kind
   * @param {boolean} hasDepth
   * @returns {Planes}
   */
  planes(size, { format, samples, isStorage }, hasDepth) {
    return {
      color: this.attachment(size, format, 1, isStorage),
      samples: samples > 1 ? this.attachment(size, format, samples) : null,
      depth: hasDepth ? this.attachment(size.slice(0, 2), "depth24plus-stencil8", samples) : null,
    };
  }

  /** @param {TargetIndex} target */
  planesOf(target) {
    return target === null ? this.output : this.targets[target].now;
  }

  /**
   * @param {TargetIndex} target
   * @returns {Size}
   */
  sizeOf(target) {
    const { width, height } = this.planesOf(target).color;
    return [width, height];
  }

  /**
   * The two depth textures with which a step peels the layers on this target.
   * @param {TargetIndex} target
   */
  layersFor(target) {
    const samples = this.planesOf(target).samples?.sampleCount ?? 1;
    const make = () => this.attachment(this.sizeOf(target), "depth32float", samples).createView();
    return remembered(this.layerPairs, target ?? -1, () => [make(), make()]);
  }

  /** @param {Resource & { kind: "target" }} resource */
  view({ index, isDepth, isPrevious, dimension }) {
    const { now, previous } = this.targets[index];
    const { color, depth } = (isPrevious && previous) || now;
    return isDepth && depth ? depth.createView({ aspect: "depth-only" }) : color.createView({ dimension });
  }

  /**
   * @param {TargetIndex} target
   * @param {number[] | null} clearValue
   * @returns {GPURenderPassColorAttachment}
   */
  colorAttachment(target, clearValue = null, baseArrayLayer = 0) {
    const { color, samples } = this.planesOf(target);
    const view = color.createView({ dimension: "2d", baseArrayLayer, arrayLayerCount: 1 });
    return {
      ...(samples ? { view: samples.createView(), resolveTarget: view } : { view }),
      ...(clearValue ? { loadOp: "clear", clearValue } : { loadOp: "load" }),
      storeOp: "store",
    };
  }

  /**
   * @param {TargetIndex} target
   * @param {GPULoadOp} load
   * @returns {GPURenderPassDepthStencilAttachment | undefined}
   */
  depthAttachment(target, load) {
    const view = this.planesOf(target).depth?.createView();
    return view && { view, depthLoadOp: load, depthClearValue: 1, depthStoreOp: "store", stencilLoadOp: load, stencilStoreOp: "store" };
  }

  /**
   * @param {GPUCommandEncoder} encoder
   * @param {Command & { kind: "clear" }} command
   */
  clear(encoder, { target, color, depth }) {
    for (let layer = 0; layer < this.planesOf(target).color.depthOrArrayLayers; layer++) {
      const colorAttachments = color ? [this.colorAttachment(target, color, layer)] : [];
      const depthStencilAttachment = depth ? this.depthAttachment(target, "clear") : undefined;
      encoder.beginRenderPass({ colorAttachments, depthStencilAttachment }).end();
    }
  }

  /**
   * Keeps a target as it is now, for the steps that read what they write.
   * @param {GPUCommandEncoder} encoder
   * @param {number} target
   * @param {boolean} withDepth
   */
  keep(encoder, target, withDepth) {
    const { now, previous } = this.targets[target];
    for (const [from, to] of [[now.color, previous?.color], [withDepth ? now.depth : null, previous?.depth]]) {
      if (from && to) encoder.copyTextureToTexture({ texture: from }, { texture: to }, [from.width, from.height, from.depthOrArrayLayers]);
    }
  }

  destroy() {
    for (const resource of [...this.textures, ...this.buffers]) resource.destroy();
  }
}
