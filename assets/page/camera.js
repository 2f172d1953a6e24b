// The orbit camera, which matches the editor's: right-handed, y up, depth 0 to 1.

/** @type {(a: number[], b: number[], weight?: number) => number[]} */
const plus = (a, b, weight = 1) => a.map((part, at) => part + weight * b[at]);
/** @type {(a: number[], factor: number) => number[]} */
const scaled = (a, factor) => a.map((part) => part * factor);
/** @type {(a: number[], b: number[]) => number} */
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
/** @type {(a: number[], b: number[]) => number[]} */
export const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
/** @type {(a: number[]) => number[]} */
const normalized = (a) => scaled(a, 1 / Math.hypot(...a));
/** @type {(a: number[], b: number[]) => number} */
export const distanceBetween = (a, b) => Math.hypot(...plus(a, b, -1));
/** @type {(number: number, least: number, greatest: number) => number} */
export const clamp = (number, least, greatest) => Math.min(Math.max(number, least), greatest);

/** @param {Camera} camera */
function offsetOf(camera) {
  const offset = plus(camera.position, camera.target, -1);
  return Math.hypot(...offset) > 1e-12 ? offset : [0, 0, 1];
}

/** @param {Camera} camera */
const halfAngleOf = (camera) => (camera.fov * Math.PI) / 360;

/**
 * The camera's right, up and back.
 * @param {Camera} camera
 */
function axesOf(camera) {
  const back = normalized(offsetOf(camera));
  const right = normalized(cross(Math.abs(back[1]) > 0.999999 ? [0, 0, -Math.sign(back[1])] : [0, 1, 0], back));
  return [right, cross(back, right), back];
}

/**
 * A camera that was placed to fit a model steps back for a narrow picture.
 * @param {Camera} camera
 * @param {Size} size
 * @returns {Camera}
 */
export function fitted(camera, [width, height]) {
  if (!camera.isFramed || width >= height) return camera;

  const narrow = Math.atan((Math.tan(halfAngleOf(camera)) * width) / height);
  return zoomed(camera, Math.sin(halfAngleOf(camera)) / Math.sin(narrow));
}

/**
 * @param {Camera} camera
 * @param {Size} size
 * @returns {Eye}
 */
export function eyeOf(camera, [width, height]) {
  const position = plus(camera.target, offsetOf(camera));
  const axes = axesOf(camera);
  const turn = [0, 1, 2].flatMap((column) => [...axes.map((axis) => axis[column]), 0]);
  const view = new DOMMatrix([...turn, ...axes.map((axis) => -dot(axis, position)), 1]);

  // The clipping planes follow a camera that looks at something tiny or huge.
  const distance = distanceBetween(position, camera.target);
  const scale = distance >= 1 && distance <= 25 ? 1 : distance / 4;
  const near = Math.max(camera.near ?? 0.1 * scale, camera.orthoHeight === null ? 1e-9 : -Infinity);
  const far = Math.max(camera.far ?? Math.max(near, 0) + 99.9 * scale, near + 1e-6 * Math.max(Math.abs(near), 1e-9));

  const up = camera.orthoHeight === null ? 1 / Math.tan(halfAngleOf(camera)) : 2 / camera.orthoHeight;
  const depth = 1 / (near - far);
  const rest = camera.orthoHeight === null ? [far * depth, -1, 0, 0, near * far * depth, 0] : [depth, 0, 0, 0, near * depth, 1];
  const projection = new DOMMatrix([(up * height) / width, 0, 0, 0, 0, up, 0, 0, 0, 0, ...rest]);
  return { position, view, projection, near, far };
}

/** @type {(camera: Camera, target: number[], offset: number[]) => Camera} */
const placed = (camera, target, offset) => ({ ...camera, target, position: plus(target, offset), isFramed: false });

/**
 * @param {Camera} camera
 * @param {number[]} turn The yaw and the pitch, in radians.
 */
export function orbited(camera, turn) {
  const offset = offsetOf(camera);
  const yaw = Math.atan2(offset[0], offset[2]) + turn[0];
  const pitch = clamp(Math.asin(clamp(normalized(offset)[1], -1, 1)) + turn[1], -1.55, 1.55);

  const direction = [Math.sin(yaw) * Math.cos(pitch), Math.sin(pitch), Math.cos(yaw) * Math.cos(pitch)];
  return placed(camera, camera.target, scaled(direction, Math.hypot(...offset)));
}

/**
 * @param {Camera} camera
 * @param {number[]} shift To the right and up, in heights of the view.
 */
export function panned(camera, shift) {
  const [right, up] = axesOf(camera);
  const height = camera.orthoHeight ?? 2 * Math.hypot(...offsetOf(camera)) * Math.tan(halfAngleOf(camera));
  return placed(camera, plus(plus(camera.target, right, shift[0] * height), up, shift[1] * height), offsetOf(camera));
}

/**
 * @param {Camera} camera
 * @param {number} factor
 * @returns {Camera}
 */
export function zoomed(camera, factor) {
  if (camera.orthoHeight !== null) return { ...camera, orthoHeight: clamp(camera.orthoHeight * factor, 1e-9, 1e12) };

  const distance = clamp(Math.hypot(...offsetOf(camera)) * factor, 1e-7, 1e12);
  return placed(camera, camera.target, scaled(normalized(offsetOf(camera)), distance));
}
