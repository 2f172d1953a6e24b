// Keeps the canvas up to date: builds what is wanted, runs its frames, and says what went wrong.

import { FRAME_SECONDS } from "./address.js";
import { clamp } from "./camera.js";
import { byId } from "./elements.js";
import { Player } from "./player.js";
import { Speaker } from "./sound.js";

/** Finer pixels than this cost more than they show. */
const MAX_PIXEL_RATIO = 2;

/** While it runs up to a frame, the page draws this many before it answers the viewer again. */
const FRAMES_AT_ONCE = 8;

/** A longer gap between frames, as in a hidden tab, does not count as time. */
const MAX_FRAME_SECONDS = 0.25;

/**
 * What to show. The second scene is one to compare with, left of `split`.
 * @typedef {{ scenes: Scene[], size: Size | null, split: number, camera: Camera, cameraOverrides: string[], tuning: Tuning, pointer: Pointer, keys: Inputs["keys"] }} FrameRequest
 */

export class PictureScreen {
  /**
   * @param {import("./gpu.js").Gpu} gpu
   * @param {() => FrameRequest} wanted
   * @param {(error: Error | null) => void} onResult
   */
  constructor(gpu, wanted, onResult) {
    this.gpu = gpu;
    this.wanted = wanted;
    this.onResult = onResult;

    this.canvas = byId("picture", HTMLCanvasElement);
    this.context = /** @type {GPUCanvasContext} */ (this.canvas.getContext("webgpu"));
    this.context.configure({ device: gpu.device, format: navigator.gpu.getPreferredCanvasFormat() });

    /** @type {Player[]} */
    this.players = [];
    this.speaker = new Speaker();
    /** @type {Inputs | null} Those of the first scene, in the last frame. */
    this.shown = null;
    this.time = 0;
    this.isPlaying = false;
    /** How many frames are still to be run, at a steady rate, from a fresh start. */
    this.pendingFrames = 0;
    this.restarts = false;
    this.lastTick = 0;
    this.isDirty = false;
    this.isBusy = false;
  }

  /**
   * @param {number} time
   * @param {number} frames
   */
  startAt(time, frames) {
    [this.time, this.pendingFrames, this.restarts] = [time, frames, true];
    this.request();
  }

  request() {
    this.isDirty = true;
    if (this.isBusy) return;

    this.isBusy = true;
    this.lastTick = performance.now();
    this.run().finally(() => (this.isBusy = false));
  }

  async run() {
    const animationFrame = () => new Promise(requestAnimationFrame);
    const goesOn = () => this.pendingFrames > 0 || (this.isPlaying && this.players.some(({ scene }) => scene.isAnimated));

    for (let hasFailed = false; this.isDirty || (goesOn() && !hasFailed); ) {
      await animationFrame();
      this.isDirty = false;
      const error = await this.gpu.checked(() => this.update()).then(() => null, (/** @type {Error} */ error) => error);
      hasFailed = error !== null;

      // The picture is on screen one animation frame after the GPU has drawn it.
      if (!goesOn()) await animationFrame();
      if (hasFailed || (this.pendingFrames === 0 && (!this.isDirty || goesOn()))) this.onResult(error);
    }
    this.speaker.stop();
  }

  async update() {
    const { scenes, size, split, cameraOverrides, ...given } = this.wanted();
    if (scenes.length !== this.players.length || scenes.some((scene, at) => scene !== this.players[at].scene)) {
      for (const player of this.players.splice(0)) player.restart();
      this.players = scenes.map((scene) => new Player(this.gpu, scene));
    }

    await Promise.all(this.players.map((player) => player.loadSound()));
    const drawnSize = scenes[0].fixedSize ?? size ?? this.sizeOnScreen();

    /** @type {(deltaTime: number, advances: boolean) => Promise<void>} */
    const draw = async (deltaTime, advances) => {
      const date = this.isPlaying ? localDate() : [2000, 1, 1, this.time];
      const shared = { ...given, size: drawnSize, time: this.time, deltaTime, date, pressed: given.keys.pressed.slice() };

      // The viewer's values are for the first scene alone.
      const inputs = this.players.map((player, at) => player.inputsFrom({ ...shared, tuning: at === 0 ? given.tuning : new Map() }, cameraOverrides));
      await Promise.all(this.players.map((player, at) => player.build(inputs[at])));
      this.players.forEach((player, at) => player.draw(inputs[at], advances));

      this.shown = inputs[0];
      given.pointer.isNew = false;
      if (advances) given.keys.pressed.fill(0);
    };

    await this.runFrames(draw);
    if (this.wanted().scenes[0] !== scenes[0] || !this.shown) return;
    this.present(this.shown, split);

    await this.gpu.device.queue.onSubmittedWorkDone();

    const fellShort = (await Promise.all(this.players.map((player) => player.needsMoreLayers()))).includes(true);
    this.isDirty ||= fellShort;
  }

  /** @param {(deltaTime: number, advances: boolean) => Promise<void>} draw */
  async runFrames(draw) {
    // While it is heard, the sound goes on through any gap, and the clock has to keep up.
    const elapsed = Math.min((performance.now() - this.lastTick) / 1000, this.speaker.playing ? Infinity : MAX_FRAME_SECONDS);
    this.lastTick = performance.now();

    if (this.pendingFrames === 0) {
      if (this.isPlaying) this.time += elapsed;

      const [{ sound, scene }] = this.players;
      if (sound && this.isPlaying) this.speaker.follow(sound, this.time, scene.duration);
      else this.speaker.stop();
      return draw(this.isPlaying ? Math.min(elapsed, MAX_FRAME_SECONDS) : FRAME_SECONDS, this.isPlaying);
    }

    for (let count = 0; count < FRAMES_AT_ONCE && this.pendingFrames > 0; count++) {
      if (this.restarts) this.players.forEach((player) => player.restart());
      else this.time += FRAME_SECONDS;

      this.restarts = false;
      this.pendingFrames--;
      await draw(FRAME_SECONDS, true);
    }
  }

  /** @returns {Size} */
  sizeOnScreen() {
    const { clientWidth, clientHeight } = this.canvas;
    const [width, height] = [clientWidth, clientHeight].map((side) => clamp(Math.round(side * Math.min(devicePixelRatio, MAX_PIXEL_RATIO)), 1, 8192));
    return [width, height];
  }

  /**
   * @param {Inputs} inputs
   * @param {number} split
   */
  present(inputs, split) {
    const [width, height] = inputs.size;
    if (this.canvas.width !== width || this.canvas.height !== height) Object.assign(this.canvas, { width, height });

    const encoder = this.gpu.device.createCommandEncoder();
    const view = this.context.getCurrentTexture().createView();
    const pass = encoder.beginRenderPass({ colorAttachments: [{ view, loadOp: "clear", storeOp: "store" }] });

    this.players.forEach((player, at) => {
      if (at > 0) pass.setScissorRect(0, 0, Math.round(split * width), height);
      player.show(pass, inputs);
    });
    pass.end();
    this.gpu.device.queue.submit([encoder.finish()]);
  }
}

/** The year, the month and the day, both from 1, and the seconds since midnight. */
function localDate() {
  const now = new Date();
  return [now.getFullYear(), now.getMonth() + 1, now.getDate(), (now.getTime() - new Date(now).setHours(0, 0, 0, 0)) / 1000];
}
