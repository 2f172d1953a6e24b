// The panel beside the picture: the controls, the lesson and the source.

import { byId, element, withCode } from "./elements.js";
import { numbersAt } from "./motion.js";
import { getOrCreate } from "./package.js";
import { inputsFor } from "./widgets.js";

/** The controls, in their sections. */
export class ControlPanel {
  /**
   * @param {(Control | null)[]} controls
   * @param {boolean} hasLinearColors
   * @param {string[]} highlighted The names of those that the lesson speaks of.
   * @param {(control: Control, numbers: number[]) => void} onChange
   */
  constructor(controls, hasLinearColors, highlighted, onChange) {
    this.controls = controls;
    this.hasLinearColors = hasLinearColors;
    this.onChange = onChange;
    this.hasMotion = controls.some((control) => control?.motion);

    /** @type {Map<Control, ControlInput>} Each is made when it is first shown. */
    this.inputs = new Map();

    /** @type {Map<string, HTMLElement>} */
    const sections = new Map();
    this.rows = controls.flatMap((control, index) => {
      if (!control) return [];
      const title = control.section;
      const section = getOrCreate(sections, title, () => (title ? element("details", { open: true }, element("summary", {}, title)) : element("div")));

      const row = element("div", { className: highlighted.includes(control.name) ? "control pointed" : "control", title: control.tooltip });
      section.append(row);
      return [{ control, index, row }];
    });

    this.sections = [...sections.values()];
    const nothing = element("p", { className: "faint" }, "This has no controls.");
    byId("controls", HTMLElement).replaceChildren(...(this.sections.length > 0 ? this.sections : [nothing]));
  }

  /**
   * Shows the controls whose conditions hold, and moves those that are driven.
   * @param {Tuning} tuning
   * @param {Moment | null} moment That of the picture, if there is one.
   */
  update(tuning, moment) {
    /** @param {number} index */
    const numbersOf = (index) => {
      const { motion, numbers = [] } = this.controls[index] ?? {};
      return tuning.get(index)?.numbers ?? (motion && moment ? numbersAt(motion, moment) : numbers);
    };

    for (const { control, index, row } of this.rows) {
      row.hidden = !control.conditions.every((wanted) => wanted.numbers.includes(numbersOf(wanted.control)[0]) === wanted.isAmong);

      const isDriven = control.motion && !tuning.has(index);
      if (row.hidden || (this.inputs.has(control) && !isDriven)) continue;
      getOrCreate(this.inputs, control, () => this.fill(row, control)).show(numbersOf(index));
    }
    for (const section of this.sections) section.hidden = !section.querySelector(".control:not([hidden])");
  }

  /**
   * @param {HTMLElement} row
   * @param {Control} control
   */
  fill(row, control) {
    const inputs = inputsFor(control, this.hasLinearColors, (numbers) => this.onChange(control, numbers));
    const note = control.follows ? [element("small", { className: "faint" }, `It follows ${control.follows} until you move it.`)] : [];

    row.append(element("span", {}, control.label), inputs.node, ...note);
    return inputs;
  }
}

/**
 * Fills the card that holds the present step of the lesson.
 * @param {LessonStep[]} lesson
 * @param {number | null} index With `null`, the lesson has not started.
 * @param {(index: number | null) => void} goTo
 */
export function showLesson(lesson, index, goTo) {
  const step = index === null ? null : lesson[index];
  const at = index ?? -1;
  const isLast = at === lesson.length - 1;

  document.body.classList.toggle("learning", Boolean(step));
  byId("lesson", HTMLElement).hidden = lesson.length === 0;
  byId("lesson-count", HTMLElement).textContent = step ? `${at + 1} of ${lesson.length}` : `${lesson.length} steps`;
  byId("lesson-title", HTMLElement).textContent = step?.title ?? "Lesson";
  byId("lesson-text", HTMLElement).replaceChildren(...withCode(step?.text ?? ""));

  const [back, next] = [byId("back", HTMLButtonElement), byId("next", HTMLButtonElement)];
  back.hidden = !step;
  back.onclick = () => goTo(at > 0 ? at - 1 : null);
  if (step) next.textContent = isLast ? "Finish" : "Next";
  else next.textContent = "Start";
  next.onclick = () => goTo(isLast ? null : at + 1);

  byId("comparison", HTMLElement).hidden = !step?.compared;
  byId("compared", HTMLElement).textContent = step?.compared?.name ?? "";
}

/** The panel's two tabs, and the source that the second one shows. */
export class SourcePanel {
  /** @param {import("./package.js").Package} pack */
  constructor(pack) {
    this.pack = pack;
    /** @type {LessonStep["lines"]} */
    this.highlighted = [];

    this.files = byId("files", HTMLSelectElement);
    this.files.append(...pack.contents.files.map(({ name }) => element("option", {}, name)));
    this.files.onchange = () => this.show();

    for (const tab of document.querySelectorAll("nav input")) {
      tab.addEventListener("change", () => {
        document.body.classList.toggle("reading", byId("source-tab", HTMLInputElement).checked);
        this.scrollToPointer();
      });
    }
  }

  /** @param {LessonStep["lines"]} lines */
  pointAt(lines) {
    this.highlighted = lines;
    if (lines.length > 0) this.files.selectedIndex = lines[0][0];
    this.show();
  }

  show() {
    const index = this.files.selectedIndex;
    /** @type {SourceLine[]} */
    const lines = index < 0 ? [] : this.pack.json(this.pack.contents.files[index].lines);

    const all = document.createDocumentFragment();
    lines.forEach((runs, at) => {
      const isHighlighted = this.highlighted.some(([file, line]) => file === index && line === at + 1);
      const row = element("div", { className: isHighlighted ? "pointed" : "" });
      for (const [className, text] of runs) row.append(element("span", { className }, text));
      all.append(row);
    });

    byId("code", HTMLElement).replaceChildren(all);
    this.scrollToPointer();
  }

  scrollToPointer() {
    const code = byId("code", HTMLElement);
    const first = code.querySelector(".pointed");
    code.scrollTop = first instanceof HTMLElement ? first.offsetTop - code.clientHeight / 3 : 0;
  }
}
