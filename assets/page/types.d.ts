// What `crates/export/src/page` writes, and what the modules here share.

/** The index of a run of bytes in the package. */
type BlobIndex = number;
/** An index among a scene's targets, or `null` for the output. */
type TargetIndex = number | null;
type Size = [number, number];

interface Contents {
  base: BlobIndex;
  variants: { name: string; scene: BlobIndex }[];
  firstVariant: string | null;
  lesson: LessonStep[];
  /** `lines` holds a `SourceLine[]`. */
  files: { name: string; lines: BlobIndex }[];
  /** The shader that turns a picture into what a screen shows. */
  display: string;
}

type SourceLine = [style: string, text: string][];

interface LessonStep {
  title: string;
  text: string;
  scene: BlobIndex;
  compared: { name: string; scene: BlobIndex } | null;
  controls: string[];
  lines: [file: number, line: number][];
}

/** One built scene. */
interface Scene {
  steps: BlobIndex[];
  /** For frame 0, and for each later one. */
  plans: Record<"first" | "next", FramePlan>;
  output: { format: GPUTextureFormat; samples: number; hasDepth: boolean };
  targets: Target[];
  /** Their sizes in bytes. */
  buffers: number[];
  display: { target: TargetIndex; texel: string; showsDepth: boolean; constants: Record<string, number> };
  /** It holds a `(Control | null)[]`. */
  controls: BlobIndex;
  hasLinearColors: boolean;
  camera: Camera;
  /** Each with its name in the preset. */
  cameraMotions: [string, Motion][];
  /** In seconds. The clock starts again there. */
  duration: number | null;
  /** The bytes of its file. */
  sound: BlobIndex | null;
  bounds: { centre: number[]; radius: number } | null;
  features: GPUFeatureName[];
  fixedSize: Size | null;
  isAnimated: boolean;
  hasFeedback: boolean;
  countsFrames: boolean;
  readsPointer: boolean;
  readsKeyboard: boolean;
  usesCamera: boolean;
}

interface FramePlan {
  commands: Command[];
  /** The state that the frame takes over from the one before, and changes. `index` is a target's or a buffer's. */
  carried: { kind: "color" | "depth" | "buffer"; index: number }[];
}

type Command =
  | { kind: "clear"; target: TargetIndex; color: number[] | null; depth: boolean }
  | { kind: "copy"; target: number; depth: boolean }
  | { kind: "step"; step: number };

interface Target {
  format: GPUTextureFormat;
  /** `lengths` has a side's length for each length of the output's side that it `follows`. */
  sides: { follows: number; lengths: BlobIndex }[];
  layers: number;
  samples: number;
  isStorage: boolean;
  hasPrevious: boolean;
}

interface Camera {
  position: number[];
  target: number[];
  fov: number;
  orthoHeight: number | null;
  near: number | null;
  far: number | null;
  /** Whether it was placed to fit a model into a square picture. */
  isFramed: boolean;
}

/** The elements for some of a control's numbers. `show` moves them as the viewer could. */
interface ControlInput {
  node: HTMLElement;
  show(numbers: number[]): void;
}

/** What drives a control. `band` is an index among a moment's bands. */
type Motion = { isWhole: boolean } & (
  | { keys: [seconds: number, numbers: number[], ease: string][] }
  | { band: number; ends: number[][] }
);

/** All that a driven control depends on. */
interface Moment {
  time: number;
  bands: number[];
}

interface Control {
  name: string;
  /** What the address calls it. */
  key: string;
  label: string;
  section: string;
  tooltip: string;
  widget: "slider" | "vector" | "color" | "toggle" | "enum" | "angle" | "direction" | "position" | "matrix";
  choices: string[];
  range: number[];
  step: number | null;
  isLog: boolean;
  isWhole: boolean;
  /** The least and the greatest number that its type holds. */
  bounds: number[];
  rows: number;
  numbers: number[];
  /** What moves it until the viewer does. */
  follows: string | null;
  motion: Motion | null;
  conditions: { control: number; numbers: number[]; isAmong: boolean }[];
}

interface Step {
  label: string;
  layout: GPUBindGroupLayoutEntry[];
  /** One for each entry of the layout. */
  resources: Resource[];
  sizedBy: TargetIndex;
  /** Each object's matrix. */
  models: number[][];
  work: ComputeWork | DrawWork;
}

type Resource =
  | { kind: "block"; block: BlobIndex }
  | { kind: "buffer"; index: number }
  | { kind: "target"; index: number; isDepth: boolean; isPrevious: boolean; dimension: GPUTextureViewDimension }
  | { kind: "textures"; textures: BlobIndex[] }
  | { kind: "feed"; input: "audio" | "spectrum" | "wave" | "keyboard"; size: Size; format: GPUTextureFormat; isFlipped: boolean }
  | { kind: "samplers"; samplers: GPUSamplerDescriptor[] }
  | { kind: "layer"; index: number };

interface Texture {
  format: GPUTextureFormat;
  dimension: GPUTextureDimension;
  viewDimension: GPUTextureViewDimension;
  texelBytes: number;
  isStorage: boolean;
  isMultisampled: boolean;
  levels: { size: number[]; bytes: BlobIndex }[];
}

interface Block {
  size: number;
  fields: Field[];
}

/** A uniform. It has `builtin`, `ofParts` or `numbers`. */
interface Field {
  offset: number;
  scalar: "f32" | "f16" | "i32" | "u32" | "bool";
  columns: number;
  rows: number;
  builtin?: string;
  isOpengl?: boolean;
  /** Whether the built-in differs between objects or repeats. */
  varies?: boolean;
  ofParts?: number[][];
  numbers?: number[];
  control?: number | null;
  motion?: Motion;
  ofObjects?: [object: number, numbers: number[]][];
}

interface Stage {
  code: BlobIndex;
  constants: Record<string, number>;
  /** The overrides that controls set. */
  tuned: { id: number; control: number; motion: Motion | null }[];
}

interface ComputeWork {
  kind: "compute";
  stage: Stage;
  /** With `null`, enough to cover the step's target. */
  workgroups: number[] | null;
  workgroupSize: number[];
  repeats: number;
  /** The targets to keep before each repeat. */
  copies: number[];
}

interface DrawWork {
  kind: "draw";
  vertex: Stage;
  fragment: Stage;
  /** For depth peeling: finds the next layer. */
  finder: Stage | null;
  pipeline: Omit<GPURenderPipelineDescriptor, "layout"> & { fragment: GPUFragmentState };
  targets: TargetIndex[];
  geometry: Geometry;
  order: string;
  instances: number;
  /** The draw is repeated with the viewport moved by each, which widens lines. */
  shifts: number[][];
  blendConstant: number[];
  stencilReference: number;
}

interface Geometry {
  /** For each vertex buffer, its content in each pose. */
  streams: BlobIndex[][];
  /** Of the animation, in seconds. */
  duration: number;
  indices: BlobIndex | null;
  partCount: number;
  parts: Part[];
  /** It takes the place of `parts` when triangles are drawn as lines or points. */
  outline: Outline | null;
}

interface Part {
  index: number;
  first: number;
  count: number;
  /** The middle of a part that is blended. */
  blendedAt?: number[] | null;
}

interface Outline {
  triangles: BlobIndex;
  positions: BlobIndex | null;
  /** The corners to draw of each triangle. */
  corners: number[];
  keepsClockwise: boolean;
  keepsCounterClockwise: boolean;
  usesCamera: boolean;
}

/** For each control that the viewer has set, what the shader gets. A forced value wins over an object's own. */
type Tuning = Map<number, { numbers: number[]; sent: number[]; isForced: boolean }>;

/** Places are fractions of the picture, from its top left. */
interface Pointer {
  at: number[];
  press: number[];
  /** Where it was when the button was last down. */
  drag: number[];
  isDown: boolean;
  isNew: boolean;
}

/** All from outside that goes into a frame. */
interface Inputs extends Moment {
  size: Size;
  /** The left and the right samples of the last moment. */
  samples: Float32Array[];
  keys: import("./feeds.js").KeyStates;
  /** For each key, whether it has gone down since the frame before. */
  pressed: Uint8Array;
  deltaTime: number;
  date: number[];
  pointer: Pointer;
  camera: Camera;
  tuning: Tuning;
}

interface Eye {
  position: number[];
  view: DOMMatrix;
  projection: DOMMatrix;
  near: number;
  far: number;
}

/** What built-ins are made from. `size` is that of what the step draws into. */
interface FrameContext {
  inputs: Inputs;
  frame: number;
  size: Size;
  eye: Eye;
}

/** What the address says. */
interface Address {
  variant: string | null;
  /** From 0. */
  step: number | null;
  /** Each value as its text, by the name that sets it. */
  values: Map<string, string>;
  /** With `null`, the page plays. */
  time: number | null;
  frames: number;
  size: Size | null;
  pointer: Pointer | null;
  isBare: boolean;
  /** What could not be read. */
  faults: string[];
}

interface DataView {
  /** Every browser that has `shader-f16` has this. */
  setFloat16(offset: number, value: number, isLittleEndian: boolean): void;
}
