@group(0) @binding(0) var<uniform> mvp: mat4x4f;

@vertex
fn place(@location(0) position: vec4f) -> @builtin(position) vec4f {
    return mvp * position;
}
