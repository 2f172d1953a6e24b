// A plain colour. Everything of interest happens after the
// shader, in the blend equation: see the Pipeline tab.

enable dual_source_blending;

struct Paint {
    /// `src` in the blend equation. @color @default(0, 0, 1, 0.6)
    color: vec4f,
    /// `src1`, for the dual-source factors. @color @default(1, 0.5, 0.25, 0.5)
    second_color: vec4f,
}

@group(0) @binding(0) var<uniform> paint: Paint;
@group(0) @binding(1) var<uniform> mvp: mat4x4f;

// @mesh(quad)
@vertex
fn vs_main(@location(0) position: vec4f) -> @builtin(position) vec4f {
    return mvp * position;
}

@fragment
fn fs_main() -> @location(0) vec4f {
    return paint.color;
}

struct TwoSources {
    @location(0) @blend_src(0) src: vec4f,
    @location(0) @blend_src(1) src1: vec4f,
}

// Takes over when a `src1` factor is chosen.
@fragment
fn fs_dual_source() -> TwoSources {
    return TwoSources(paint.color, paint.second_color);
}
