// The panel's two tabs, and the source that the second one shows.

import { byId, element } from "./elements.js";

export class SourcePanel {
  /** @param {import("./package.js").Package} pack */
  constructor(pack) {
    this.pack = pack;
    /** @type {LessonStep["lines"]} */
    this.pointedAt = [];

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
    this.pointedAt = lines;
    if (lines.length > 0) this.files.selectedIndex = lines[0][0];
    this.show();
  }

  show() {
    const index = this.files.selectedIndex;
    /** @type {SourceLine[]} */
    const lines = index < 0 ? [] : this.pack.json(this.pack.contents.files[index].lines);

    const all = document.createDocumentFragment();
    lines.forEach((runs, at) => {
      const isPointedAt = this.pointedAt.some(([file, line]) => file === index && line === at + 1);
      const row = element("div", { className: isPointedAt ? "pointed" : "" });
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
