// Stands in for Bevy's module of this name. A material that takes this fills the screen.

struct VertexOutput {
    @builtin(position) position: vec4f,
    @location(0) world_position: vec4f,
    @location(1) world_normal: vec3f,
    @location(2) uv: vec2f,
    @location(3) world_tangent: vec4f,
    @location(4) color: vec4f,
}

// Its name in Bevy 0.11.
alias MeshVertexOutput = VertexOutput;
