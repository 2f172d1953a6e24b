// Reads the data that the exporter's `blobs.rs` has packed.

export class Package {
  /** @param {string} base64 */
  static async open(base64) {
    const binary = atob(base64);
    const deflated = new Uint8Array(binary.length).map((_, at) => binary.charCodeAt(at));
    const stream = new Blob([deflated]).stream().pipeThrough(new DecompressionStream("deflate-raw"));
    return new Package(new Uint8Array(await new Response(stream).arrayBuffer()));
  }

  /** @param {Uint8Array<ArrayBuffer>} bytes */
  constructor(bytes) {
    let start = bytes.indexOf("\n".charCodeAt(0)) + 1;
    /** @type {{ root: Contents, blobs: [length: number, elementSize: number][] }} */
    const head = JSON.parse(new TextDecoder().decode(bytes.subarray(0, start)));

    this.contents = head.root;
    this.blobs = head.blobs.map(([length, elementSize]) => ({
      packed: bytes.subarray(start, (start += length)),
      elementSize,
    }));
    /** @type {Map<BlobIndex, unknown>} */
    this.parsed = new Map();
  }

  /** @param {BlobIndex} index */
  bytes(index) {
    const { packed, elementSize } = this.blobs[index];
    if (elementSize === 1) return packed.slice();

    const bytes = new Uint8Array(packed.length);
    let [from, sum] = [0, 0];
    for (let plane = 0; plane < elementSize; plane++) {
      for (let to = plane; to < bytes.length; to += elementSize) bytes[to] = sum = (sum + packed[from++]) & 255;
    }
    return bytes;
  }

  /**
   * @template T
   * @param {BlobIndex} index
   * @returns {T}
   */
  json(index) {
    return /** @type {T} */ (getOrCreate(this.parsed, index, () => JSON.parse(new TextDecoder().decode(this.bytes(index)))));
  }
}

/**
 * @template Key, Value
 * @param {Map<Key, Value>} known
 * @param {Key} key
 * @param {() => Value} make
 */
export function getOrCreate(known, key, make) {
  if (!known.has(key)) known.set(key, make());
  return /** @type {Value} */ (known.get(key));
}
