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
 * They show nothing until they are given numbers.
 * @param {Control} control
 * @param {boolean} hasLinearColors
 * @param {OnChange} onChange
 * @returns {ControlInput}
 */
export function inputsFor(control, hasLinearColors, onChange) {
  let numbers = [...control.numbers];
  const ariaLabel = control.label;

  /** @type {(start: number) => OnChange} */
  const from = (start) => (changed) => {
    numbers.splice(start, changed.length, ...changed);
    onChange([...numbers]);
  };
  /** @param {number} at */
  const named = (at) => (numbers.length > 1 ? `${ariaLabel} ${control.widget === "matrix" ? at + 1 : "xyzw"[at]}` : ariaLabel);

  /** @returns {[number, ControlInput][]} Each with the index of its first number. */
  const makeParts = () => {
    switch (control.widget) {
      case "toggle":
        return [[0, checkbox(ariaLabel, from(0))]];
      case "enum":
        return [[0, choiceList(control, from(0))]];
      case "color": {
        const picker = colorPicker(ariaLabel, hasLinearColors, from(0));
        if (numbers.length === 3) return [[0, picker]];
        return [[0, picker], [3, slider({ ...control, range: [0, 1] }, `${ariaLabel} alpha`, from(3))]];
      }
      default:
        return numbers.map((_, at) => [at, (control.widget === "matrix" ? numberField : slider)(control, named(at), from(at))]);
    }
  };

  const parts = makeParts();
  const node = element("div", {}, ...parts.map(([, part]) => part.node));
  if (control.widget === "matrix") {
    node.className = "matrix";
    node.style.gridTemplateRows = `repeat(${control.rows}, auto)`;
  }

  /** @param {number[]} shown */
  const show = (shown) => {
    numbers = [...shown];
    for (const [start, part] of parts) part.show(shown.slice(start));
  };
  return { node, show };
}

/**
 * @param {string} ariaLabel
 * @param {OnChange} onChange
 * @returns {ControlInput}
 */
function checkbox(ariaLabel, onChange) {
  const node = element("input", { type: "checkbox", ariaLabel });
  node.oninput = () => onChange([+node.checked]);
  return { node, show: ([number]) => (node.checked = number !== 0) };
}

/**
 * @param {Control} control
 * @param {OnChange} onChange
 * @returns {ControlInput}
 */
function choiceList({ label, choices }, onChange) {
  const node = element("select", { ariaLabel: label }, ...choices.map((word) => element("option", {}, word.replaceAll("_", " "))));
  node.onchange = () => onChange([node.selectedIndex]);
  return { node, show: ([number]) => (node.selectedIndex = number) };
}

/**
 * It takes what a slider's range does not.
 * @param {Control} control
 * @param {string} ariaLabel
 * @param {OnChange} onChange
 * @returns {ControlInput}
 */
function numberField({ isWhole, bounds }, ariaLabel, onChange) {
  const node = element("input", { type: "number", ariaLabel, step: isWhole ? "1" : "any" });
  node.oninput = () => {
    const typed = isWhole ? Math.round(node.valueAsNumber) : node.valueAsNumber;
    if (!Number.isNaN(typed)) onChange([clamp(typed, bounds[0], bounds[1])]);
  };

  /** @param {number[]} numbers */
  const show = ([number]) => {
    const isBeingTyped = document.activeElement === node;
    if (!isBeingTyped) node.value = `${brief(number)}`;
  };
  return { node, show };
}

/**
 * @param {Control} control
 * @param {string} ariaLabel
 * @param {OnChange} onChange
 * @returns {ControlInput}
 */
function slider(control, ariaLabel, onChange) {
  const [min, max] = control.range;
  const isLog = control.isLog && !control.isWhole && max > 0;
  const least = min > 0 ? min : max / 10 ** LOG_DECADES;

  /** @param {number} value */
  const stopOf = (value) => (isLog ? (LOG_STOPS * Math.log(Math.max(value, least) / least)) / Math.log(max / least) : value);
  /** @param {number} stop */
  const valueAt = (stop) => {
    if (!isLog) return stop;
    return stop === 0 ? min : brief(least * (max / least) ** (stop / LOG_STOPS));
  };

  const step = isLog ? "any" : `${control.step ?? (control.isWhole ? 1 : "any")}`;
  const track = element("input", { type: "range", ariaLabel, min: `${isLog ? 0 : min}`, max: `${isLog ? LOG_STOPS : max}`, step });

  const field = numberField(control, `${ariaLabel}, as a number`, ([typed]) => {
    moveTrack(typed);
    onChange([typed]);
  });
  track.oninput = () => {
    const value = valueAt(track.valueAsNumber);
    track.ariaValueText = `${brief(value)}`;
    field.show([value]);
    onChange([value]);
  };

  /** @param {number} value */
  const moveTrack = (value) => Object.assign(track, { value: `${stopOf(value)}`, ariaValueText: `${brief(value)}` });
  /** @param {number[]} numbers */
  const show = (numbers) => {
    moveTrack(numbers[0]);
    field.show(numbers);
  };
  return { node: element("div", { className: "slider" }, track, field.node), show };
}

/**
 * A colour that is brighter than white keeps its brightness.
 * @param {string} ariaLabel
 * @param {boolean} isLinear
 * @param {OnChange} onChange
 * @returns {ControlInput}
 */
function colorPicker(ariaLabel, isLinear, onChange) {
  const node = element("input", { type: "color", ariaLabel });
  let brightness = 1;

  node.oninput = () => {
    const picked = [1, 3, 5].map((at) => parseInt(node.value.slice(at, at + 2), 16) / 255);
    onChange(picked.map((part) => brief(brightness * (isLinear ? linearFromSrgb(part) : part))));
  };

  /** @param {number[]} numbers */
  const show = (numbers) => {
    const color = numbers.slice(0, 3);
    brightness = Math.max(...color, 1);

    const bytes = color.map((part) => Math.max(part / brightness, 0)).map((part) => Math.round(255 * (isLinear ? srgbFromLinear(part) : part)));
    node.value = `#${bytes.map((byte) => byte.toString(16).padStart(2, "0")).join("")}`;
  };
  return { node, show };
}
