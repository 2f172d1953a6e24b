// A scene's sound: it is played, and analysed as the editor does it.

import { clamp } from "./camera.js";

const SOUND_RATE = 44_100;
const SOUND_WINDOW = 2048;
const SHOWN_BINS = 512;

/** In hertz: the level, the bass, the mid and the treble. */
const BANDS = [[20, 22_050], [20, 250], [250, 4000], [4000, 22_050]];

/** When the sound and the clock are further apart than this, the sound jumps. */
const MAX_DRIFT_SECONDS = 0.1;

const BLACKMAN = Float32Array.from({ length: SOUND_WINDOW }, (_, at) => {
  const turn = (2 * Math.PI * at) / SOUND_WINDOW;
  return 0.42 - 0.5 * Math.cos(turn) + 0.08 * Math.cos(2 * turn);
});
const WINDOW_POWER = BLACKMAN.reduce((sum, weight) => sum + weight * weight, 0) / SOUND_WINDOW;

/** @type {(amplitude: number, least: number, greatest: number) => number} */
const loudness = (amplitude, least, greatest) => clamp((20 * Math.log10(amplitude + 1e-10) - least) / (greatest - least), 0, 1);

/** @param {Uint8Array<ArrayBuffer>} file */
export async function decodeSound(file) {
  try {
    return await new OfflineAudioContext(2, 1, SOUND_RATE).decodeAudioData(file.buffer);
  } catch {
    throw new Error("This browser cannot decode the sound.");
  }
}

/**
 * The left and the right samples just before a time.
 * @param {AudioBuffer} sound
 * @param {number} time
 * @param {number | null} duration
 */
export function samplesAt(sound, time, duration) {
  const first = Math.round(time * SOUND_RATE) - SOUND_WINDOW;
  const period = duration === null ? null : Math.max(Math.round(duration * SOUND_RATE), 1);

  return [0, Math.min(1, sound.numberOfChannels - 1)].map((channel) => {
    const samples = sound.getChannelData(channel);
    return BLACKMAN.map((_, at) => samples[period === null ? first + at : (((first + at) % period) + period) % period] ?? 0);
  });
}

export class SoundWindow {
  /** @param {Float32Array} samples */
  constructor(samples) {
    this.samples = samples;
    this.magnitudes = magnitudesOf(samples.map((sample, at) => sample * BLACKMAN[at]));
  }

  /** @param {Float32Array[]} sides */
  static mixed([left, right]) {
    return new SoundWindow(left.map((sample, at) => (sample + right[at]) / 2));
  }

  /** @param {number} columns */
  spectrum(columns) {
    return Array.from({ length: columns }, (_, column) => {
      const [first, end] = [column, column + 1].map((edge) => Math.floor((edge * SHOWN_BINS) / columns));
      const bins = this.magnitudes.slice(first, Math.max(end, first + 1));
      return bins.reduce((sum, magnitude) => sum + loudness(magnitude, -100, -30), 0) / bins.length;
    });
  }

  /** @param {number} columns */
  wave(columns) {
    return Array.from(this.samples.slice(-columns), (sample) => 0.5 + 0.5 * sample);
  }

  bands() {
    return BANDS.map((hertz) => {
      const [first, end] = hertz.map((edge) => Math.ceil((edge * SOUND_WINDOW) / SOUND_RATE));
      const power = this.magnitudes.slice(first, end).reduce((sum, magnitude) => sum + magnitude * magnitude, 0);
      return loudness(2 * Math.sqrt(power / WINDOW_POWER), -40, 0);
    });
  }
}

/**
 * A fast Fourier transform. The browser's own analyser hears only what is playing, and cannot be asked about a time.
 * @param {Float32Array} samples Their count is a power of two.
 */
function magnitudesOf(samples) {
  const count = samples.length;
  const [real, imaginary] = [Float64Array.from(samples), new Float64Array(count)];

  // Each round splits every run into its even and its odd frequencies.
  for (let half = count / 2; half >= 1; half /= 2) {
    for (let offset = 0; offset < half; offset++) {
      const [cosine, sine] = [Math.cos((Math.PI * offset) / half), -Math.sin((Math.PI * offset) / half)];

      for (let at = offset; at < count; at += 2 * half) {
        const [x, y] = [real[at] - real[at + half], imaginary[at] - imaginary[at + half]];
        real[at] += real[at + half];
        imaginary[at] += imaginary[at + half];
        real[at + half] = x * cosine - y * sine;
        imaginary[at + half] = x * sine + y * cosine;
      }
    }
  }

  // That leaves each bin at the place whose bits are its own, backwards.
  return Array.from({ length: count / 2 }, (_, bin) => {
    let place = 0;
    for (let bit = 1; bit < count; bit *= 2) place = 2 * place + (bin & bit ? 1 : 0);
    return Math.hypot(real[place], imaginary[place]) / count;
  });
}

/** A browser lets a page be heard only after a click, so it starts silent. */
export class Speaker {
  constructor() {
    /** @type {AudioContext | null} */
    this.context = null;
    /** @type {{ node: AudioBufferSourceNode, sound: AudioBuffer, duration: number | null, zero: number } | null} */
    this.playing = null;
    this.isOn = false;
  }

  toggle() {
    this.isOn = !this.isOn;
    this.context ??= new AudioContext();
    if (!this.isOn) this.stop();
  }

  stop() {
    this.playing?.node.stop();
    this.playing = null;
  }

  /**
   * Keeps in step with the clock, whose time has not been looped.
   * @param {AudioBuffer} sound
   * @param {number} time
   * @param {number | null} duration
   */
  follow(sound, time, duration) {
    const { context, playing } = this;
    if (!context || !this.isOn || time < 0) return this.stop();

    // `zero` is the context's time at which the clock was at 0.
    const zero = context.currentTime - time;
    if (playing?.sound === sound && playing.duration === duration && Math.abs(playing.zero - zero) < MAX_DRIFT_SECONDS) return;

    this.stop();
    const node = new AudioBufferSourceNode(context, { buffer: fittedTo(sound, duration), loop: duration !== null, loopEnd: duration ?? 0 });
    node.connect(context.destination);
    node.start(0, duration === null ? time : time % duration);
    this.playing = { node, sound, duration, zero };
  }
}

/**
 * A loop cannot be longer than its buffer, so a short sound gets silence after it.
 * @param {AudioBuffer} sound
 * @param {number | null} duration
 */
function fittedTo(sound, duration) {
  if (duration === null || duration <= sound.duration) return sound;

  const { numberOfChannels, sampleRate } = sound;
  const padded = new AudioBuffer({ numberOfChannels, sampleRate, length: Math.ceil(duration * sampleRate) });
  for (let channel = 0; channel < numberOfChannels; channel++) padded.copyToChannel(sound.getChannelData(channel), channel);
  return padded;
}
