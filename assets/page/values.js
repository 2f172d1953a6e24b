// Turns the values that an address names into those of a scene's controls and camera, as `--set` does.

import { valueText } from "./address.js";

/** @type {Map<string, { field: "position" | "target" | "fov" | "orthoHeight", count: number }>} */
const CAMERA_KEYS = new Map([
  ["camera.position", { field: "position", count: 3 }],
  ["camera.target", { field: "target", count: 3 }],
  ["camera.fov", { field: "fov", count: 1 }],
  ["camera.ortho_height", { field: "orthoHeight", count: 1 }],
]);

/** @param {string} name */
export const squashed = (name) => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");

/**
 * @param {string} text
 * @param {string[]} choices
 */
function numbersIn(text, choices) {
  const choice = choices.findIndex((word) => squashed(word) === squashed(text));
  if (choice >= 0 && Number.isNaN(Number(text))) return [choice];

  const words = text.replace(/[[\]]/g, "").split(",").map((word) => word.trim());
  return words.map((word) => {
    if (word === "true" || word === "false") return Number(word === "true");
    return word ? Number(word) : NaN;
  });
}

/**
 * One number fills a vector, and a colour or a position may leave out its fourth. Returns null if it does not suit.
 * @param {Control} control
 * @param {string} text
 */
function numbersFor({ choices, numbers: { length }, rows, widget, bounds, isWhole }, text) {
  let numbers = numbersIn(text, choices);
  if (numbers.length === 1 && length === rows) numbers = Array(rows).fill(numbers[0]);
  if (numbers.length === 3 && length === 4 && ["color", "position", "direction"].includes(widget)) numbers.push(+(widget !== "direction"));

  const isHeld = numbers.every((number) => number >= bounds[0] && number <= bounds[1] && (!isWhole || Number.isInteger(number)));
  return numbers.length === length && isHeld ? numbers : null;
}

/**
 * @param {(Control | null)[]} controls
 * @param {Camera} home
 * @param {Map<string, string>} values
 */
export function resolveValues(controls, home, values) {
  /** @type {Tuning} */
  const tuning = new Map();
  /** @type {string[]} */
  const faults = [];
  let camera = home;

  for (const [name, text] of values) {
    const count = CAMERA_KEYS.get(name)?.count;
    if (count) {
      const numbers = numbersIn(text, []);
      const isValid = numbers.length === count && numbers.every(Number.isFinite) && (count > 1 || numbers[0] > 0);
      if (isValid) camera = withPart(camera, name, numbers);
      else faults.push(`In the address, "${text}" does not suit ${name}.`);
      continue;
    }

    // A whole path is never ambiguous; otherwise any tail of one will do.
    const whole = controls.filter((control) => control && [control.key, control.name].includes(name));
    const named = whole.length > 0 ? whole : controls.filter((control) => control?.name.endsWith(`.${name}`));
    if (named.length === 0) faults.push(`The address sets "${name}", but there is no such control.`);

    for (const control of named.flatMap((control) => control ?? [])) {
      const numbers = numbersFor(control, text);
      if (!numbers) {
        faults.push(`In the address, "${text}" does not suit ${name}.`);
        continue;
      }

      const sent = numbers.map((number) => (control.widget === "angle" ? (number * Math.PI) / 180 : number));
      tuning.set(controls.indexOf(control), { numbers, sent, isForced: name !== control.key });
    }
  }
  return { tuning, camera, cameraOverrides: [...values.keys()].filter(isOfCamera), faults };
}

/**
 * @param {Camera} camera
 * @param {string} name
 * @param {number[]} numbers
 * @returns {Camera}
 */
export function withPart(camera, name, numbers) {
  const field = CAMERA_KEYS.get(name)?.field ?? "";
  return { ...camera, [field]: numbers.length > 1 ? numbers : numbers[0], isFramed: false };
}

/**
 * @param {Map<string, string>} values
 * @param {Camera | null} camera With `null`, the scene's own comes back.
 */
export function setCamera(values, camera) {
  for (const [name, { field }] of CAMERA_KEYS) {
    const value = field === "fov" ? null : camera?.[field];
    if (value) values.set(name, valueText([value].flat()));
    else if (!camera) values.delete(name);
  }
}

/** @param {string} name */
export const isOfCamera = (name) => CAMERA_KEYS.has(name);
