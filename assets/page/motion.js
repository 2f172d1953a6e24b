// The values of driven controls and of the camera at a moment, worked out as the editor does it.

/** @type {Record<string, (t: number) => number>} */
const EASES = { linear: (t) => t, smooth: (t) => t * t * (3 - 2 * t), step: () => 0 };

/** A frame's time is a sum of fractions, which may fall just short of a key that it is meant to be at. */
const SAME_MOMENT = 1e-9;

/**
 * @param {Motion} motion
 * @param {Moment} moment
 */
export function numbersAt(motion, { time, bands }) {
  /** @type {(from: number[], to: number[], part: number) => number[]} */
  const between = (from, to, part) =>
    from.map((start, at) => start + (to[at] - start) * part).map((number) => (motion.isWhole ? Math.round(number) : number));
  if ("band" in motion) return between(motion.ends[0], motion.ends[1], bands[motion.band]);

  const next = motion.keys.findIndex(([seconds]) => seconds > time + SAME_MOMENT);
  if (next <= 0) return motion.keys[next === 0 ? 0 : motion.keys.length - 1][1];

  const [[start, from, ease], [end, to]] = motion.keys.slice(next - 1, next + 1);
  return between(from, to, EASES[ease](Math.max((time - start) / (end - start), 0)));
}

/**
 * The time that shaders see when the clock has run for this long.
 * @param {Scene} scene
 * @param {number} time
 */
export const looped = ({ duration }, time) => (duration === null ? time : time - duration * Math.floor(time / duration));
