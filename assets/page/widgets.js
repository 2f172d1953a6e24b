// The inputs for one control.

import { clamp } from "./camera.js";
import { element } from "./elements.js";

/** @typedef {(numbers: number[]) => void} OnChange */

/** A logarithmic slider has this many stops, and one that starts at 0 spans this many decades. */
const LOG_STOPS = 1000;
const LOG_DECADES = 4;

/** @param {number} light */
const srgbFromLinear = (light) => (light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055);
/** @param {number} color */
const linearFromSrgb = (color) => (color <= 0.04045 ? color / 12.92 : ((color + 0.055) / 1.055) ** 2.4);
/** @param {number} number */
const brief = (number) => (Number.isInteger(number) ? number : Number(number.toPrecision(4)));

/**
 * @param {Control} control
 * @param {number[]} first
 * @param {boolean} hasLinearColors
 * @param {OnChange} onChange
 * @returns {HTMLElement[]}
 */
export function inputsFor(control, first, hasLinearColors, onChange) {
  const numbers = [...first];
  const ariaLabel = control.label;

  /** @type {(start: number) => OnChange} */
  const from = (start) => (changed) => {
    numbers.splice(start, changed.length, ...changed);
    onChange([...numbers]);
  };
  /** @param {number} at */
  const named = (at) => (numbers.length > 1 ? `${ariaLabel} ${control.widget === "matrix" ? at + 1 : "xyzw"[at]}` : ariaLabel);

  switch (control.widget) {
    case "toggle": {
      const box = element("input", { type: "checkbox", ariaLabel, checked: numbers[0] !== 0 });
      box.oninput = () => onChange([+box.checked]);
      return [box];
    }
    case "enum": {
      const list = element("select", { ariaLabel }, ...control.choices.map((word) => element("option", {}, word.replaceAll("_", " "))));
      list.selectedIndex = numbers[0];
      list.onchange = () => onChange([list.selectedIndex]);
      return [list];
    }
    case "color": {
      const alpha = numbers.slice(3).map((number) => slider({ ...control, range: [0, 1] }, `${ariaLabel} alpha`, number, from(3)));
      return [colorPicker(ariaLabel, numbers.slice(0, 3), hasLinearColors, from(0)), ...alpha];
    }
    case "matrix": {
      const grid = element("div", { className: "matrix" }, ...numbers.map((number, at) => numberField(control, named(at), number, from(at))));
      grid.style.gridTemplateRows = `repeat(${control.rows}, auto)`;
      return [grid];
    }
    default:
      return numbers.map((number, at) => slider(control, named(at), number, from(at)));
  }
}

/**
 * It takes what a slider's range does not.
 * @param {Control} control
 * @param {string} ariaLabel
 * @param {number} number
 * @param {OnChange} onChange
 */
function numberField({ isWhole, bounds }, ariaLabel, number, onChange) {
  const field = element("input", { type: "number", ariaLabel, step: isWhole ? "1" : "any", value: `${brief(number)}` });
  field.oninput = () => {
    const typed = isWhole ? Math.round(field.valueAsNumber) : field.valueAsNumber;
    if (!Number.isNaN(typed)) onChange([clamp(typed, bounds[0], bounds[1])]);
  };
  return field;
}

/**
 * @param {Control} control
 * @param {string} ariaLabel
 * @param {number} number
 * @param {OnChange} onChange
 */
function slider(control, ariaLabel, number, onChange) {
  const [min, max] = control.range;
  const isLog = control.isLog && !control.isWhole && max > 0;
  const least = min > 0 ? min : max / 10 ** LOG_DECADES;

  /** @param {number} value */
  const stopOf = (value) => (isLog ? (LOG_STOPS * Math.log(Math.max(value, least) / least)) / Math.log(max / least) : value);
  /** @param {number} stop */
  const valueAt = (stop) => (!isLog ? stop : stop === 0 ? min : brief(least * (max / least) ** (stop / LOG_STOPS)));

  const step = isLog ? "any" : `${control.step ?? (control.isWhole ? 1 : "any")}`;
  const track = element("input", { type: "range", ariaLabel, min: `${isLog ? 0 : min}`, max: `${isLog ? LOG_STOPS : max}`, step });
  track.value = `${stopOf(number)}`;

  const field = numberField(control, `${ariaLabel}, as a number`, number, ([typed]) => {
    track.value = `${stopOf(typed)}`;
    onChange([typed]);
  });
  track.oninput = () => {
    const value = valueAt(track.valueAsNumber);
    track.ariaValueText = field.value = `${brief(value)}`;
    onChange([value]);
  };
  return element("div", { className: "slider" }, track, field);
}

/**
 * A colour that is brighter than white keeps its brightness.
 * @param {string} ariaLabel
 * @param {number[]} color
 * @param {boolean} isLinear
 * @param {OnChange} onChange
 */
function colorPicker(ariaLabel, color, isLinear, onChange) {
  const brightness = Math.max(...color, 1);
  const bytes = color.map((part) => Math.max(part / brightness, 0)).map((part) => Math.round(255 * (isLinear ? srgbFromLinear(part) : part)));
  const picker = element("input", { type: "color", ariaLabel, value: `#${bytes.map((byte) => byte.toString(16).padStart(2, "0")).join("")}` });

  picker.oninput = () => {
    const picked = [1, 3, 5].map((at) => parseInt(picker.value.slice(at, at + 2), 16) / 255);
    onChange(picked.map((part) => brief(brightness * (isLinear ? linearFromSrgb(part) : part))));
  };
  return picker;
}
