// The page's state. Each change of the viewer's goes to the picture, to the panel and to the address.

import { FRAME_SECONDS, readAddress, valueText, writeAddress } from "./address.js";
import { fitted } from "./camera.js";
import { byId } from "./elements.js";
import { KeyStates } from "./feeds.js";
import { ControlPanel, SourcePanel, showLesson } from "./panel.js";
import { isOfCamera, resolveValues, setCamera, squashed } from "./values.js";

/** What an address calls the preset with no variant. */
export const BASE = "base";

/** Browsers limit how often an address may change. */
const ADDRESS_DELAY_MS = 100;

export class PageViewer {
  /** @param {import("./package.js").Package} pack */
  constructor(pack) {
    this.pack = pack;
    this.source = new SourcePanel(pack);
    this.address = readAddress("");
    /** @type {Scene[]} The one that is shown, and any to compare it with. */
    this.scenes = [pack.json(pack.contents.base)];
    this.resolved = resolveValues([], this.scenes[0].camera, new Map());
    /** @type {Pointer} */
    this.pointer = { at: [0, 0], press: [0, 0], drag: [0, 0], isDown: false, isNew: false };
    this.keys = new KeyStates();

    /** @type {ControlPanel | null} */
    this.panel = null;
    /** @type {import("./screen.js").PictureScreen | null} There is none without WebGPU. */
    this.screen = null;
    this.addressTimer = 0;
  }

  /** @returns {import("./screen.js").FrameRequest} */
  wanted() {
    const split = byId("split", HTMLInputElement).valueAsNumber;
    return { ...this.resolved, scenes: this.scenes, size: this.address.size, split, pointer: this.pointer, keys: this.keys };
  }

  followAddress() {
    clearTimeout(this.addressTimer);
    this.address = readAddress(location.hash);
    const { time, frames, size, isBare, pointer } = this.address;
    this.pointer = pointer ?? { ...this.pointer, at: [0, 0], press: [0, 0], drag: [0, 0] };

    document.body.classList.toggle("bare", isBare);
    const [width, height] = isBare && size ? size.map((side) => `${side}px`) : ["", ""];
    Object.assign(byId("stage", HTMLElement).style, { width, height });

    this.showScene();
    this.setPlaying(time === null);
    this.screen?.startAt(time ?? 0, time === null ? 1 : frames);
  }

  /** Finds the scenes for the address's variant or step, and makes their panel. */
  showScene() {
    const { base, variants, firstVariant, lesson } = this.pack.contents;
    const { address } = this;

    if (address.step !== null && !lesson[address.step]) {
      address.faults.push(`The lesson has no step ${address.step + 1}.`);
      address.step = null;
    }
    const step = address.step === null ? null : lesson[address.step];

    const name = address.variant ?? firstVariant ?? "";
    const variant = variants.find((known) => known.name === name) ?? variants.find((known) => name && squashed(known.name) === squashed(name));
    if (!variant && name && name !== BASE) address.faults.push(`There is no variant "${name}".`);

    const indices = step ? [step.scene, step.compared?.scene ?? []].flat() : [variant?.scene ?? base];
    this.scenes = indices.map((index) => this.pack.json(index));
    const [{ controls, hasLinearColors, isAnimated, sound }] = this.scenes;

    this.panel = new ControlPanel(this.pack.json(controls), hasLinearColors, step?.controls ?? [], (control, numbers) => {
      // The last value wins, so this one goes to the end.
      this.address.values.delete(control.key);
      this.address.values.set(control.key, valueText(numbers));
      this.changed();
    });
    this.source.pointAt(step?.lines ?? []);
    showLesson(lesson, address.step, (index) => this.choose({ step: index }));

    byId("variants", HTMLSelectElement).selectedIndex = variant ? variants.indexOf(variant) + 1 : 0;
    document.body.classList.toggle("animated", isAnimated);
    byId("sound", HTMLButtonElement).hidden = sound === null;
    this.resolve();
  }

  resolve() {
    const [{ controls, camera }] = this.scenes;
    this.resolved = resolveValues(this.pack.json(controls), camera, this.address.values);
    this.panel?.update(this.resolved.tuning, this.screen?.shown ?? null);

    if (this.screen) this.screen.canvas.dataset.state = "drawing";
    this.screen?.request();
  }

  /** After each frame. */
  followPicture() {
    if (this.panel?.hasMotion) this.panel.update(this.resolved.tuning, this.screen?.shown ?? null);
  }

  /** After each thing that the viewer does. */
  changed() {
    this.address.faults = [];
    this.resolve();
    clearTimeout(this.addressTimer);
    this.addressTimer = setTimeout(() => this.publishAddress(), ADDRESS_DELAY_MS);
  }

  publishAddress() {
    const [{ countsFrames, readsPointer }] = this.scenes;
    const address = { ...this.address, pointer: readsPointer ? this.pointer : null };

    // What feeds back is run up again from its first frame.
    if (this.screen) {
      const { isPlaying, time, pendingFrames, players } = this.screen;
      address.frames = countsFrames ? Math.max((players[0]?.framesDrawn ?? 0) + pendingFrames, 1) : 1;
      address.time = isPlaying ? null : time + (pendingFrames + 1 - address.frames) * FRAME_SECONDS;
    }

    try {
      history.replaceState(null, "", writeAddress(address));
    } catch {
      // A sandboxed frame has no address of its own to change.
    }
  }

  /**
   * A variant or a step brings its own values. The camera stays, unless it brings one of those too.
   * @param {Partial<Address>} choice
   */
  choose(choice) {
    const homeBefore = JSON.stringify(this.scenes[0].camera);
    const values = new Map([...this.address.values].filter(([name]) => isOfCamera(name)));
    this.address = { ...this.address, ...choice, values };

    this.showScene();
    if (JSON.stringify(this.scenes[0].camera) !== homeBefore) setCamera(values, null);
    this.changed();
  }

  /** @param {(camera: Camera) => Camera} move */
  moveCamera(move) {
    if (!this.screen || !this.scenes[0].usesCamera) return;

    const { width, height } = this.screen.canvas;

    // A camera that has keys is taken over from where they have brought it.
    const isFollowingKeys = this.scenes[0].cameraMotions.length > 0 && !this.address.values.has("camera.position");
    const camera = (isFollowingKeys && this.screen.shown?.camera) || this.resolved.camera;
    setCamera(this.address.values, move(fitted(camera, [width, height])));
    this.changed();
  }

  resetCamera() {
    setCamera(this.address.values, null);
    this.changed();
  }

  /** @param {Partial<Pointer>} change */
  movePointer(change) {
    Object.assign(this.pointer, change);
    if (this.scenes[0].readsPointer) this.changed();
  }

  /**
   * Returns whether the shader takes keys, which then do nothing else.
   * @param {number} code
   * @param {boolean} isDown
   */
  passKey(code, isDown) {
    const [{ readsKeyboard }] = this.scenes;
    if (readsKeyboard) {
      this.keys.set(code, isDown);
      this.screen?.request();
    }
    return readsKeyboard;
  }

  releaseKeys() {
    this.keys.held.fill(0);
    if (this.scenes[0].readsKeyboard) this.screen?.request();
  }

  toggleSound() {
    this.screen?.speaker.toggle();
    byId("sound", HTMLButtonElement).textContent = this.screen?.speaker.isOn ? "Mute" : "Sound on";
  }

  /** @param {boolean} isPlaying */
  setPlaying(isPlaying) {
    if (this.screen) this.screen.isPlaying = isPlaying;
    byId("play", HTMLButtonElement).textContent = isPlaying ? "Pause" : "Play";
  }

  togglePlay() {
    this.setPlaying(!this.screen?.isPlaying);
    this.changed();
  }

  restart() {
    this.screen?.startAt(0, 1);
    this.changed();
  }
}
