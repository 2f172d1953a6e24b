// Names that Rust does not allow, or that it would take for one.
struct Default { in: f32, _padding_at_4: vec2f }
struct box { gen: Default }
@group(0) @binding(0) var<uniform> lineWidth: f32; // @default(1)
@group(0) @binding(1) var<uniform> b: f32; // @name(line-width) @default(2)
@group(0) @binding(2) var<uniform> c: f32; // @name(line-width) @default(3)
@group(0) @binding(3) var<uniform> d: box; // @name(2²)
@group(0) @binding(4) var<storage, read_write> e: f32; // @name(`<script>)

@compute @workgroup_size(1) fn main() { e = lineWidth + b + c + d.gen.in; }
