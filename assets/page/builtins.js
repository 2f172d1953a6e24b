// The built-in uniforms that change while a page runs, as `src/scene/values/builtins.rs` has them.

/** Stretches depth from WebGPU's range, 0 to w, to OpenGL's, -w to w. */
const OPENGL_FROM_CLIP = new DOMMatrix([1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 2, 0, 0, 0, -1, 1]);

/** @param {DOMMatrix} matrix */
const columnsOf = (matrix) => Array.from(matrix.toFloat64Array());

/** @param {DOMMatrix} matrix */
function inverseOf(matrix) {
  const inverse = matrix.inverse();
  return columnsOf(Number.isNaN(inverse.m11) ? new DOMMatrix() : inverse);
}

/**
 * @param {DOMMatrix} matrix
 * @param {number} rows
 */
function forNormals(matrix, rows) {
  const inverse = inverseOf(matrix);
  const axes = [0, 1, 2, 3].slice(0, rows);
  return axes.flatMap((column) => axes.map((row) => (row < 3 && column < 3 ? inverse[4 * row + column] : +(row === column))));
}

/**
 * Column by column; the uniform takes as many as it needs.
 * @param {Field} field
 * @param {Setting} setting
 * @param {{ model: DOMMatrix, object: number, repeat: number }} call
 * @returns {number[]}
 */
export function builtinNumbers(field, { inputs, frame, size, eye }, { model, object, repeat }) {
  const [width, height] = size;
  const { view } = eye;
  const projection = field.isOpengl ? OPENGL_FROM_CLIP.multiply(eye.projection) : eye.projection;
  const { pointer } = inputs;

  // Until the pointer has been somewhere it is at the origin, whichever corner that is.
  /** @param {number[]} place */
  const inPixels = ([x, y]) => [x * width, (field.isOpengl && (x || y) ? 1 - y : y) * height];
  const press = inPixels(pointer.press);

  switch (field.builtin) {
    case "time": return [inputs.time];
    case "delta_time": return [inputs.deltaTime];
    case "frame": return [frame];
    case "date": return inputs.date;
    case "resolution": return field.rows === 4 ? [width, height, 1 / width, 1 / height] : [width, height, 1];
    case "viewport": return [0, 0, width, height];
    case "output_size": return inputs.size;
    case "aspect_ratio": return [width / height];
    case "mouse": return [...inPixels(pointer.at), ...press];
    case "drag": return [...inPixels(pointer.drag), pointer.isDown ? press[0] : 0 - press[0], pointer.isNew ? press[1] : 0 - press[1]];
    case "press": return press;
    case "button": return [+pointer.isDown];
    case "repeat_index": return [repeat];
    case "object_index": return [object];
    case "camera_position": return [...eye.position, 1];
    case "model": return columnsOf(model);
    case "view": return columnsOf(view);
    case "projection": return columnsOf(projection);
    case "model_view": return columnsOf(view.multiply(model));
    case "view_projection": return columnsOf(projection.multiply(view));
    case "mvp": return columnsOf(projection.multiply(view).multiply(model));
    case "normal_matrix": return forNormals(view.multiply(model), field.rows);
    case "world_normal_matrix": return forNormals(model, field.rows);
    case "inverse_model": return inverseOf(model);
    case "inverse_view": return inverseOf(view);
    case "inverse_projection": return inverseOf(projection);
    case "inverse_view_projection": return inverseOf(projection.multiply(view));
    default: throw new Error(`This page lacks the built-in ${field.builtin}.`);
  }
}
