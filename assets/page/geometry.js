// What a draw draws in one frame: its posed vertices, and its objects and their parts in order.

import { cross, distanceBetween, dot } from "./camera.js";

/**
 * A part of one object. `first` and `count` are of indices, if there are any, and else of vertices.
 * @typedef {{ object: number, part: number, first: number, count: number }} Piece
 */

/** @type {Record<string, number>} Objects are sorted by their distance times this. Other orders leave them as listed. */
const ORDER_SIGNS = { "near-to-far": 1, "far-to-near": -1 };

export class DrawGeometry {
  /**
   * @param {import("./gpu.js").Gpu} gpu
   * @param {DrawWork} work
   * @param {DOMMatrix[]} models
   */
  constructor(gpu, { geometry, order }, models) {
    this.queue = gpu.device.queue;
    this.geometry = geometry;
    this.order = order;
    this.models = models;

    /** @param {BlobIndex} index */
    const floats = (index) => new Float32Array(gpu.pack.bytes(index).buffer);
    this.streams = geometry.streams.map((frames) => {
      const poses = frames.length > 1 ? frames.map(floats) : [];
      return { poses, buffer: poses.length > 0 ? gpu.emptyBuffer(poses[0].byteLength) : gpu.buffer(frames[0]) };
    });

    const { outline, indices } = geometry;
    this.triangles = new Uint32Array(outline ? gpu.pack.bytes(outline.triangles).buffer : new ArrayBuffer(0));
    this.positions = outline && outline.positions !== null ? floats(outline.positions) : null;
    this.corners = new Uint32Array((this.triangles.length / 3) * (outline?.corners.length ?? 0) * models.length);
    this.indices = indices === null ? null : gpu.buffer(indices);
    if (outline) this.indices = gpu.emptyBuffer(this.corners.byteLength);
  }

  /**
   * @param {FrameContext} context
   * @returns {Piece[]}
   */
  prepare({ inputs, eye }) {
    this.pose(inputs.time);

    /** @type {(model: DOMMatrix, point: number[]) => number} */
    const distance = (model, [x, y, z]) => {
      const placed = model.transformPoint({ x, y, z });
      return distanceBetween([placed.x, placed.y, placed.z], eye.position);
    };
    const sign = ORDER_SIGNS[this.order] ?? 0;
    const ranks = this.models.map((model) => sign && sign * distance(model, [0, 0, 0]));
    const objects = [...ranks.keys()].sort((a, b) => ranks[a] - ranks[b]);
    if (this.geometry.outline) return this.outlines(this.geometry.outline, objects, eye);

    // Blended parts come last, from the far to the near. All objects share the order that is right for the first.
    /** @param {Part} part */
    const rank = ({ blendedAt }) => (blendedAt && objects.length > 0 ? -distance(this.models[0], blendedAt) : -Number.MAX_VALUE);
    const parts = this.geometry.parts.toSorted((a, b) => rank(a) - rank(b));
    return objects.flatMap((object) => parts.map(({ index, first, count }) => ({ object, part: index, first, count })));
  }

  /** @param {number} time */
  pose(time) {
    const cycles = time / this.geometry.duration;

    for (const { poses, buffer } of this.streams.filter(({ poses }) => poses.length > 0)) {
      const place = (cycles - Math.floor(cycles)) * (poses.length - 1);
      const [before, after, weight] = [poses[Math.floor(place)], poses[Math.ceil(place)], place % 1];
      this.queue.writeBuffer(buffer, 0, before.map((number, at) => number + weight * (after[at] - number)));
    }
  }

  /**
   * Lines and points have no faces, so triangles are culled here, on the guess that the vertex stage applies `mvp`.
   * @param {Outline} outline
   * @param {number[]} objects
   * @param {Eye} eye
   */
  outlines(outline, objects, eye) {
    const { triangles, positions, corners } = this;
    let end = 0;

    const pieces = objects.map((object) => {
      const first = end;
      const clip = outline.usesCamera ? eye.projection.multiply(eye.view).multiply(this.models[object]) : new DOMMatrix();
      const isKept = culler(outline, positions, clip.toFloat64Array());

      for (let at = 0; at < triangles.length; at += 3) {
        if (isKept(triangles[at], triangles[at + 1], triangles[at + 2])) {
          for (const corner of outline.corners) corners[end++] = triangles[at + corner];
        }
      }
      return { object, part: 0, first, count: end - first };
    });

    if (this.indices) this.queue.writeBuffer(this.indices, 0, corners, 0, end);
    return pieces;
  }

  /** @param {GPURenderPassEncoder} pass */
  bind(pass) {
    this.streams.forEach(({ buffer }, slot) => pass.setVertexBuffer(slot, buffer));
    if (this.indices) pass.setIndexBuffer(this.indices, "uint32");
  }
}

/**
 * @param {Outline} outline
 * @param {Float32Array | null} positions
 * @param {Float64Array} clip
 * @returns {(a: number, b: number, c: number) => boolean} Whether the triangle of these vertices is drawn.
 */
function culler({ keepsClockwise, keepsCounterClockwise }, positions, clip) {
  if (!positions || (keepsClockwise && keepsCounterClockwise)) return () => true;

  // Each has x, y and w.
  const points = Array.from({ length: positions.length / 3 }, (_, vertex) => {
    const [x, y, z] = positions.subarray(3 * vertex, 3 * vertex + 3);
    return [0, 1, 3].map((row) => clip[row] * x + clip[4 + row] * y + clip[8 + row] * z + clip[12 + row]);
  });
  return (a, b, c) => (dot(points[a], cross(points[b], points[c])) > 0 ? keepsCounterClockwise : keepsClockwise);
}
