// What a scene draws into and computes with, at one size: the output, the targets and the buffers.

import { getOrCreate } from "./package.js";

/** @typedef {{ color: GPUTexture, samples: GPUTexture | null, depth: GPUTexture | null }} Attachments */

export class FrameTargets {
  /**
   * @param {import("./gpu.js").Gpu} gpu
   * @param {Scene} scene
   * @param {Size} size
   */
  constructor(gpu, scene, size) {
    this.gpu = gpu;
    this.size = size;
    /** @type {GPUTexture[]} */
    this.textures = [];
    /** @type {Map<number, GPUTextureView[]>} */
    this.layerPairs = new Map();
    /** @type {Map<GPUTexture | GPUBuffer, GPUTexture | GPUBuffer>} For each that carries state, a copy from before the last frame. */
    this.saved = new Map();

    this.output = this.attachments(size, { ...scene.output, isStorage: false }, scene.output.hasDepth);
    this.targets = scene.targets.map((target) => {
      const sides = target.sides.map(({ follows, lengths }) => new Uint32Array(gpu.pack.bytes(lengths).buffer)[size[follows]]);
      const make = () => this.attachments([...sides, target.layers], target, true);
      return { now: make(), previous: target.hasPrevious ? make() : null };
    });
    this.buffers = scene.buffers.map((size) => this.buffer(size));
  }

  /** @param {number} size */
  buffer(size) {
    return this.gpu.device.createBuffer({ size, usage: GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC | GPUBufferUsage.COPY_DST });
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
   * @returns {Attachments}
   */
  attachments(size, { format, samples, isStorage }, hasDepth) {
    return {
      color: this.attachment(size, format, 1, isStorage),
      samples: samples > 1 ? this.attachment(size, format, samples) : null,
      depth: hasDepth ? this.attachment(size.slice(0, 2), "depth24plus-stencil8", samples) : null,
    };
  }

  /** @param {TargetIndex} target */
  attachmentsOf(target) {
    return target === null ? this.output : this.targets[target].now;
  }

  /**
   * @param {TargetIndex} target
   * @returns {Size}
   */
  sizeOf(target) {
    const { width, height } = this.attachmentsOf(target).color;
    return [width, height];
  }

  /**
   * The two depth textures with which a step peels the layers on this target.
   * @param {TargetIndex} target
   */
  layersFor(target) {
    const samples = this.attachmentsOf(target).samples?.sampleCount ?? 1;
    const make = () => this.attachment(this.sizeOf(target), "depth32float", samples).createView();
    return getOrCreate(this.layerPairs, target ?? -1, () => [make(), make()]);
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
    const { color, samples } = this.attachmentsOf(target);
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
    const view = this.attachmentsOf(target).depth?.createView();
    return view && { view, depthLoadOp: load, depthClearValue: 1, depthStoreOp: "store", stencilLoadOp: load, stencilStoreOp: "store" };
  }

  /**
   * @param {GPUCommandEncoder} encoder
   * @param {Command & { kind: "clear" }} command
   */
  clear(encoder, { target, color, depth }) {
    for (let layer = 0; layer < this.attachmentsOf(target).color.depthOrArrayLayers; layer++) {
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
  copyToPrevious(encoder, target, withDepth) {
    const { now, previous } = this.targets[target];
    for (const [from, to] of [[now.color, previous?.color], [withDepth ? now.depth : null, previous?.depth]]) {
      if (from && to) copyWhole(encoder, from, to);
    }
  }

  /**
   * Copies aside the state that a new frame is about to change.
   * @param {GPUCommandEncoder} encoder
   * @param {FramePlan["carried"]} carried
   */
  save(encoder, carried) {
    for (const resource of this.resourcesOf(carried)) copyWhole(encoder, resource, this.savedCopyOf(resource));
  }

  /**
   * Puts that state back, so that the frame can be drawn again.
   * @param {GPUCommandEncoder} encoder
   * @param {FramePlan["carried"]} carried
   */
  restore(encoder, carried) {
    for (const resource of this.resourcesOf(carried)) copyWhole(encoder, this.savedCopyOf(resource), resource);
  }

  /** @param {FramePlan["carried"]} carried */
  resourcesOf(carried) {
    return carried.flatMap(/** @returns {(GPUTexture | GPUBuffer)[]} */ ({ kind, index }) => {
      if (kind === "buffer") return [this.buffers[index]];

      const { color, samples, depth } = this.targets[index].now;
      return (kind === "color" ? [color, samples] : [depth]).filter((texture) => texture !== null);
    });
  }

  /** @param {GPUTexture | GPUBuffer} resource */
  savedCopyOf(resource) {
    return getOrCreate(this.saved, resource, () => {
      if (resource instanceof GPUBuffer) return this.buffer(resource.size);
      return this.gpu.attachment(extentOf(resource), resource.format, resource.sampleCount);
    });
  }

  destroy() {
    for (const resource of [...this.textures, ...this.buffers, ...this.saved.values()]) resource.destroy();
  }
}

/** @param {GPUTexture} texture */
const extentOf = ({ width, height, depthOrArrayLayers }) => [width, height, depthOrArrayLayers];

/**
 * The two are of one kind and one size.
 * @param {GPUCommandEncoder} encoder
 * @param {GPUTexture | GPUBuffer} from
 * @param {GPUTexture | GPUBuffer} to
 */
function copyWhole(encoder, from, to) {
  if (from instanceof GPUBuffer) encoder.copyBufferToBuffer(from, 0, /** @type {GPUBuffer} */ (to), 0, from.size);
  else encoder.copyTextureToTexture({ texture: from }, { texture: /** @type {GPUTexture} */ (to) }, extentOf(from));
}
