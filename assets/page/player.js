// Draws the frames of one scene, and shows them.

import { distanceBetween, eyeOf, fitted } from "./camera.js";
import { looped, numbersAt } from "./motion.js";
import { SoundWindow, samplesAt } from "./sound.js";
import { LoadedStep } from "./step.js";
import { FrameTargets } from "./targets.js";
import { withPart } from "./values.js";

export class Player {
  /**
   * @param {import("./gpu.js").Gpu} gpu
   * @param {Scene} scene
   */
  constructor(gpu, scene) {
    const lacking = scene.features.find((feature) => !gpu.device.features.has(feature));
    if (lacking) throw new Error(`This needs the WebGPU feature "${lacking}", which this browser or its GPU lacks.`);

    this.gpu = gpu;
    this.scene = scene;
    this.steps = scene.steps.map((index) => new LoadedStep(gpu, gpu.pack.json(index)));
    /** @type {FrameTargets | null} */
    this.targets = null;
    this.framesDrawn = 0;
    /** @type {{ plan: FramePlan, deltaTime: number, pressed: Uint8Array, isNewPress: boolean } | null} What a repeat of the last frame keeps. */
    this.lastFrame = null;
    /** @type {AudioBuffer | null} */
    this.sound = null;

    const code = `alias Texel = ${scene.display.texel};\n${gpu.pack.contents.display}`;
    const stage = { module: gpu.device.createShaderModule({ code }), constants: scene.display.constants };
    const targets = [{ format: navigator.gpu.getPreferredCanvasFormat() }];
    this.display = gpu.device.createRenderPipeline({ layout: "auto", vertex: stage, fragment: { ...stage, targets } });
    this.displaySettings = gpu.device.createBuffer({ size: 32, usage: GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST });
  }

  /** Decodes its sound, once. */
  async loadSound() {
    if (this.scene.sound !== null) this.sound ??= await this.gpu.sound(this.scene.sound);
  }

  /**
   * Adds the scene's loop, its sound and its camera's keys to the inputs. The viewer's camera wins over the keys.
   * @param {Omit<Inputs, "samples" | "bands">} given
   * @param {string[]} setByViewer The names of the parts of the camera.
   * @returns {Inputs}
   */
  inputsFrom(given, setByViewer) {
    const time = looped(this.scene, given.time);
    const samples = this.sound ? samplesAt(this.sound, time, this.scene.duration) : [];
    const moment = { time, bands: this.sound ? SoundWindow.mixed(samples).bands() : [0, 0, 0, 0] };

    const motions = this.scene.cameraMotions.filter(([name]) => !setByViewer.includes(name));
    const camera = motions.reduce((moved, [name, motion]) => withPart(moved, name, numbersAt(motion, moment)), given.camera);
    return { ...given, ...moment, samples, camera };
  }

  /** @param {Inputs} inputs */
  async build(inputs) {
    await Promise.all(this.steps.map((step) => step.build(inputs)));
  }

  /** Wipes what feeds back. */
  restart() {
    this.targets?.destroy();
    this.targets = null;
    this.framesDrawn = 0;
  }

  /**
   * @param {Inputs} given
   * @param {boolean} advances If not, the whole of the last frame is drawn again, from the state that it started with.
   */
  draw(given, advances) {
    const { device } = this.gpu;
    const { plans, hasFeedback } = this.scene;

    // Shaders seed their state at frame 0, so state that has been wiped starts the count again.
    if (!this.targets || String(this.targets.size) !== String(given.size)) {
      this.targets?.destroy();
      this.targets = new FrameTargets(this.gpu, this.scene, given.size);
      this.lastFrame = null;
      for (const step of this.steps) step.groups.clear();
      if (hasFeedback) this.framesDrawn = 0;
    }
    if (advances || this.framesDrawn === 0) this.framesDrawn++;

    const encoder = device.createCommandEncoder();
    if (advances || !this.lastFrame) {
      const plan = this.lastFrame ? plans.next : plans.first;
      this.lastFrame = { plan, deltaTime: given.deltaTime, pressed: given.pressed, isNewPress: given.pointer.isNew };
      this.targets.save(encoder, plan.carried);
    } else {
      this.targets.restore(encoder, this.lastFrame.plan.carried);
    }

    const { plan, deltaTime, pressed, isNewPress } = this.lastFrame;
    const inputs = { ...given, deltaTime, pressed, pointer: { ...given.pointer, isNew: isNewPress } };
    const frame = this.framesDrawn - 1;
    const camera = fitted(inputs.camera, inputs.size);

    for (const command of plan.commands) {
      if (command.kind === "clear") this.targets.clear(encoder, command);
      else if (command.kind === "copy") this.targets.copyToPrevious(encoder, command.target, command.depth);
      else {
        const loaded = this.steps[command.step];
        const size = this.targets.sizeOf(loaded.step.sizedBy);
        loaded.record(encoder, this.targets, { inputs, frame, size, eye: eyeOf(camera, size) });
      }
    }
    device.queue.submit([encoder.finish()]);
  }

  /**
   * Paints the last frame over a canvas of the output's size. A target of another shape gets bars beside it.
   * @param {GPURenderPassEncoder} pass
   * @param {Inputs} inputs
   */
  show(pass, inputs) {
    const { device } = this.gpu;
    const picture = this.targets?.attachmentsOf(this.scene.display.target).color;
    if (!picture) return;

    const [width, height] = inputs.size;
    const scale = Math.min(width / picture.width, height / picture.height);
    const shown = [Math.min(scale * picture.width, width), Math.min(scale * picture.height, height)];
    pass.setViewport((width - shown[0]) / 2, (height - shown[1]) / 2, shown[0], shown[1], 0, 1);

    const range = this.scene.display.showsDepth ? this.depthRange(inputs) : [0, 1, 0, 0];
    device.queue.writeBuffer(this.displaySettings, 0, new Float32Array([0, 0, 1, 1, ...range]));
    const entries = [
      { binding: 0, resource: { buffer: this.displaySettings } },
      { binding: 1, resource: picture.createView({ dimension: "2d", arrayLayerCount: 1 }) },
    ];

    pass.setPipeline(this.display);
    pass.setBindGroup(0, device.createBindGroup({ layout: this.display.getBindGroupLayout(0), entries }));
    pass.draw(3);
  }

  /**
   * The distances that are white and dark, and the camera's planes unless its depth is linear already.
   * @param {Inputs} inputs
   */
  depthRange(inputs) {
    const camera = fitted(inputs.camera, inputs.size);
    const { position, near, far } = eyeOf(camera, inputs.size);
    const { centre, radius } = this.scene.bounds ?? { centre: camera.target, radius: 1 };

    const ends = [Math.max(distanceBetween(centre, position) - radius, near), distanceBetween(centre, position) + radius];
    return camera.orthoHeight === null ? [...ends, near, far] : [...ends.map((end) => (end - near) / (far - near)), 0, 0];
  }

  /** Returns whether the last frame has to be drawn again to be right. */
  async needsMoreLayers() {
    return (await Promise.all(this.steps.map(({ peeler }) => peeler?.needsMoreLayers()))).includes(true);
  }
}
