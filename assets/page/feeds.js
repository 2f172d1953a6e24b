// Textures that are new in each frame, laid out as the editor's are: the sound's, and the keyboard's.

import { clamp } from "./camera.js";
import { SoundWindow } from "./sound.js";

const KEY_CODES = 256;

export class KeyStates {
  constructor() {
    this.held = new Uint8Array(KEY_CODES);
    this.pressed = new Uint8Array(KEY_CODES);
    this.toggled = new Uint8Array(KEY_CODES);
  }

  /**
   * @param {number} code
   * @param {boolean} isDown
   */
  set(code, isDown) {
    if (isDown && !this.held[code]) {
      this.pressed[code] = 1;
      this.toggled[code] ^= 1;
    }
    this.held[code] = +isDown;
  }

  /**
   * A tap that falls between two frames is held in the second.
   * @param {Uint8Array} pressed Those of the frame that is being drawn.
   */
  rows(pressed) {
    return [this.held.map((isHeld, code) => isHeld | pressed[code]), pressed, this.toggled].map((row) => [...row]);
  }
}

export class FedTexture {
  /**
   * @param {GPUDevice} device
   * @param {Resource & { kind: "feed" }} feed
   */
  constructor(device, feed) {
    this.device = device;
    this.feed = feed;
    const usage = GPUTextureUsage.COPY_DST | GPUTextureUsage.TEXTURE_BINDING;
    this.texture = device.createTexture({ size: feed.size, format: feed.format, usage });
  }

  /** @param {Inputs} inputs */
  fill(inputs) {
    const { input, size, isFlipped } = this.feed;
    const rows = this.rows(inputs);
    const isGrey = input === "spectrum" || input === "wave";

    const levels = (isFlipped ? rows.reverse() : rows).flat().map((number) => Math.round(255 * clamp(number, 0, 1)));
    const bytes = Uint8Array.from(levels.flatMap((level) => (isGrey ? [level, level, level, 255] : [level, 0, 0, 255])));
    this.device.queue.writeTexture({ texture: this.texture }, bytes, { bytesPerRow: 4 * size[0] }, size);
  }

  /** @param {Inputs} inputs */
  rows({ samples, keys, pressed }) {
    const { input, size: [columns] } = this.feed;
    if (input === "keyboard") return keys.rows(pressed);
    if (input !== "audio") return samples.map((side) => new SoundWindow(side)[input](columns));

    const mixed = SoundWindow.mixed(samples);
    return [mixed.spectrum(columns), mixed.wave(columns)];
  }
}
