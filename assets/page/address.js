// The page's state as the part of its address after `#`. None of it is trusted.

const FRAMES_PER_SECOND = 60;
export const FRAME_SECONDS = 1 / FRAMES_PER_SECOND;

/** A day's worth. */
const MAX_FRAMES = 86_400 * FRAMES_PER_SECOND;

/**
 * @param {string} hash
 * @returns {Address}
 */
export function readAddress(hash) {
  const given = new URLSearchParams(hash.replace(/^#/, ""));
  /** @type {string[]} */
  const faults = [];

  /** @type {(key: string, count: number, isValid: (number: number) => boolean, wanted: string) => number[] | null} */
  const numbers = (key, count, isValid, wanted) => {
    const found = given.get(key)?.split(key === "size" ? "x" : ",").map((word) => (word.trim() ? Number(word) : NaN));
    if (!found || (found.length === count && found.every(isValid))) return found ?? null;

    faults.push(`In the address, ${key} has to be ${wanted}.`);
    return null;
  };
  /** @type {(most: number) => (number: number) => boolean} */
  const upTo = (most) => (number) => Number.isInteger(number) && number >= 1 && number <= most;

  const size = numbers("size", 2, upTo(8192), "a width and a height of up to 8192, such as 160x120");
  const step = numbers("step", 1, upTo(Infinity), "a whole number from 1");
  const places = numbers("pointer", 6, Number.isFinite, "six numbers");
  // A name may hold `=`, and a value does not.
  const pairs = given.getAll("set").map((text) => text.match(/^(.*)=(.*)$/s) ?? [text, text, ""]);

  return {
    variant: given.get("variant"),
    step: step && step[0] - 1,
    values: new Map(pairs.map(([, name, value]) => [name, value])),
    time: numbers("time", 1, Number.isFinite, "a number of seconds")?.[0] ?? null,
    frames: numbers("frames", 1, upTo(MAX_FRAMES), "a whole number from 1")?.[0] ?? 1,
    size: size && [size[0], size[1]],
    pointer: places && { at: places.slice(0, 2), press: places.slice(2, 4), drag: places.slice(4), isDown: false, isNew: false },
    isBare: given.has("bare"),
    faults,
  };
}

/** @param {Address} address */
export function writeAddress({ variant, step, values, time, frames, size, pointer, isBare }) {
  const pairs = [
    ["time", time === null ? null : shortened(time)],
    ["frames", time !== null && frames > 1 ? frames : null],
    ["size", size && size.join("x")],
    ["variant", variant],
    ["step", step === null ? null : step + 1],
    ...[...values].map(([name, value]) => ["set", `${name}=${value}`]),
    ["pointer", pointer && [...pointer.at, ...pointer.press, ...pointer.drag].map(shortened).join(",")],
  ];

  // These four signs do no harm there, and are easier to read as they are.
  const encoded = pairs.filter(([, value]) => value !== null).map(([key, value]) => `${key}=${encodeURIComponent(String(value))}`);
  return `#${[...encoded, ...(isBare ? ["bare"] : [])].join("&").replace(/%(3D|2C|5B|5D)/g, decodeURIComponent)}`;
}

/** @param {number} number */
export const shortened = (number) => (Number.isInteger(number) ? number : Number(number.toPrecision(7)));

/**
 * A value as `--set` takes it.
 * @param {number[]} numbers
 */
export const valueText = (numbers) => (numbers.length === 1 ? `${shortened(numbers[0])}` : `[${numbers.map(shortened)}]`);
