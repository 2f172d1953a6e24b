// The card with the present step of the lesson.

import { byId, withCode } from "./elements.js";

/**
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
  next.textContent = !step ? "Start" : isLast ? "Finish" : "Next";
  next.onclick = () => goTo(isLast ? null : at + 1);

  byId("comparison", HTMLElement).hidden = !step?.compared;
  byId("compared", HTMLElement).textContent = step?.compared?.name ?? "";
}
