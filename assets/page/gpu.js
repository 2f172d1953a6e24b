// The device, and what all scenes share: shaders, meshes, images and sounds.

import { getOrCreate } from "./package.js";
import { decodeSound } from "./sound.js";

export class Gpu {
  /** @param {import("./package.js").Package} pack */
  static async open(pack) {
    if (!navigator.gpu) {
      const cause = isSecureContext ? "this browser has no WebGPU" : "WebGPU needs an https address, or a file";
      throw new Error(`This is only a picture, since ${cause}.`);
    }

    const adapter = await navigator.gpu.requestAdapter({ powerPreference: "high-performance" });
    if (!adapter) throw new Error("This is only a picture, since WebGPU is turned off or finds no GPU that it can use.");

    // Scenes differ in what they need, so the device gets all that it can have.
    /** @type {Record<string, number>} */
    const requiredLimits = {};
    for (const name in adapter.limits) {
      if (name.startsWith("max")) requiredLimits[name] = Reflect.get(adapter.limits, name);
    }
    const requiredFeatures = /** @type {GPUFeatureName[]} */ ([...adapter.features]);
    return new Gpu(await adapter.requestDevice({ requiredFeatures, requiredLimits }), pack);
  }

  /**
   * @param {GPUDevice} device
   * @param {import("./package.js").Package} pack
   */
  constructor(device, pack) {
    this.device = device;
    this.pack = pack;
    /** @type {Map<BlobIndex, Promise<GPUShaderModule>>} */
    this.modules = new Map();
    /** @type {Map<BlobIndex, GPUBuffer>} */
    this.buffers = new Map();
    /** @type {Map<BlobIndex, GPUTextureView>} */
    this.textures = new Map();
    /** @type {Map<BlobIndex, Promise<AudioBuffer>>} */
    this.sounds = new Map();
  }

  /**
   * Runs `work`, and throws the first error that it causes on the device.
   * @template T
   * @param {() => T} work
   */
  async checked(work) {
    this.device.pushErrorScope("out-of-memory");
    this.device.pushErrorScope("validation");
    const [result] = await Promise.allSettled([(async () => work())()]);

    const errors = await Promise.all([this.device.popErrorScope(), this.device.popErrorScope()]);
    if (result.status === "rejected") throw result.reason;
    const error = errors.find(Boolean);
    if (error) throw new Error(`This browser refuses to draw it: ${error.message}`);
    return result.value;
  }

  /** @param {BlobIndex} index */
  module(index) {
    return getOrCreate(this.modules, index, async () => {
      const module = this.device.createShaderModule({ code: this.pack.json(index) });
      const error = (await module.getCompilationInfo()).messages.find(({ type }) => type === "error");
      if (error) throw new Error(`This browser refuses the shader: ${error.message}`);
      return module;
    });
  }

  /** @param {BlobIndex} index */
  sound(index) {
    return getOrCreate(this.sounds, index, () => decodeSound(this.pack.bytes(index)));
  }

  /**
   * For vertices or indices.
   * @param {number} size
   */
  emptyBuffer(size) {
    const usage = GPUBufferUsage.VERTEX | GPUBufferUsage.INDEX | GPUBufferUsage.COPY_DST;
    return this.device.createBuffer({ size, usage });
  }

  /** @param {BlobIndex} index */
  buffer(index) {
    return getOrCreate(this.buffers, index, () => {
      const bytes = this.pack.bytes(index);
      const buffer = this.emptyBuffer(bytes.length);
      this.device.queue.writeBuffer(buffer, 0, bytes);
      return buffer;
    });
  }

  /** @param {BlobIndex} index */
  texture(index) {
    return getOrCreate(this.textures, index, () => {
      /** @type {Texture} */
      const { format, dimension, viewDimension, texelBytes, isStorage, isMultisampled, levels } = this.pack.json(index);
      if (isMultisampled) return this.attachment([4, 4], format, 4).createView();

      const usage = GPUTextureUsage.COPY_DST | (isStorage ? GPUTextureUsage.STORAGE_BINDING : GPUTextureUsage.TEXTURE_BINDING);
      const texture = this.device.createTexture({ size: levels[0].size, mipLevelCount: levels.length, format, dimension, usage });
      levels.forEach(({ size, bytes }, mipLevel) => {
        const layout = { bytesPerRow: size[0] * texelBytes, rowsPerImage: size[1] };
        this.device.queue.writeTexture({ texture, mipLevel }, this.pack.bytes(bytes), layout, size);
      });
      return texture.createView({ dimension: viewDimension });
    });
  }

  /**
   * @param {number[]} size
   * @param {GPUTextureFormat} format
   * @param {number} sampleCount
   */
  attachment(size, format, sampleCount, isStorage = false) {
    const { RENDER_ATTACHMENT, TEXTURE_BINDING, STORAGE_BINDING, COPY_SRC, COPY_DST } = GPUTextureUsage;
    const usage = RENDER_ATTACHMENT | TEXTURE_BINDING | COPY_SRC | COPY_DST | (isStorage ? STORAGE_BINDING : 0);
    return this.device.createTexture({ size, format, sampleCount, usage });
  }
}
