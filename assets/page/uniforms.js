// Uniform blocks, and the built-ins in them that change while a page runs. The built-ins match the editor's.

import { numbersAt } from "./motion.js";

/** No GPU wants blocks further apart. */
const BLOCK_ALIGNMENT = 256;

/**
 * One object and one part of its mesh, or one repeat of a dispatch.
 * @typedef {{ model: DOMMatrix, object: number, part: number, repeat: number }} Call
 */

/** A block's buffer has a copy of the block for each call that needs other numbers in it. */
export class BlockBuffer {
  /**
   * @param {GPUDevice} device
   * @param {Block} block
   * @param {Call[]} calls
   */
  constructor(device, block, calls) {
    this.device = device;
    this.block = block;
    this.varying = block.fields.filter((field) => field.varies || field.ofParts || field.ofObjects);
    this.ofObjects = new Map(this.varying.map((field) => [field, new Map(field.ofObjects)]));
    this.calls = this.varying.length > 0 ? calls : calls.slice(0, 1);

    this.stride = Math.ceil(block.size / BLOCK_ALIGNMENT) * BLOCK_ALIGNMENT;
    this.bytes = new Uint8Array(this.stride * Math.max(this.calls.length, 1));
    const usage = GPUBufferUsage.UNIFORM | GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_DST;
    this.buffer = device.createBuffer({ size: this.bytes.length, usage });
  }

  /** @param {number} call */
  bindingFor(call) {
    const offset = this.calls.length > 1 ? call * this.stride : 0;
    return { buffer: this.buffer, offset, size: Math.ceil(this.block.size / 4) * 4 };
  }

  /** @param {FrameContext} context */
  fill(context) {
    const view = new DataView(this.bytes.buffer);

    this.calls.forEach((call, index) => {
      const start = index * this.stride;
      this.bytes.copyWithin(start, 0, this.block.size);
      for (const field of index === 0 ? this.block.fields : this.varying) {
        writeField(view, start, field, this.numbers(field, context, call));
      }
    });
    this.device.queue.writeBuffer(this.buffer, 0, this.bytes);
  }

  /**
   * @param {Field} field
   * @param {FrameContext} context
   * @param {Call} call
   */
  numbers(field, context, call) {
    if (field.builtin) return builtinNumbers(field, context, call);
    if (field.ofParts) return field.ofParts[call.part];

    const tuned = context.inputs.tuning.get(field.control ?? -1);
    if (field.motion) return tuned?.sent ?? numbersAt(field.motion, context.inputs);

    const own = tuned?.isForced ? undefined : this.ofObjects.get(field)?.get(call.object);
    return own ?? tuned?.sent ?? field.numbers ?? [];
  }
}

/**
 * @param {DataView} view
 * @param {number} start
 * @param {Field} field
 * @param {number[]} numbers
 */
function writeField(view, start, { offset, scalar, columns, rows }, numbers) {
  const paddedRows = columns > 1 && rows === 3 ? 4 : rows;

  for (let index = 0; index < columns * rows; index++) {
    const at = start + offset + (Math.floor(index / rows) * paddedRows + (index % rows)) * (scalar === "f16" ? 2 : 4);
    const number = numbers[index] ?? 0;

    if (scalar === "f32") view.setFloat32(at, number, true);
    else if (scalar === "f16") view.setFloat16(at, number, true);
    else if (scalar === "i32") view.setInt32(at, number, true);
    else view.setUint32(at, Math.max(number, 0), true);
  }
}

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
 * @param {FrameContext} context
 * @param {Call} call
 * @returns {number[]}
 */
function builtinNumbers(field, { inputs, frame, size, eye }, { model, object, repeat }) {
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
