// Stands in for Bevy's module of this name. A material that takes this is drawn on a mesh.

struct VertexOutput {
    @builtin(position) position: vec4f,
    @location(0) world_position: vec4f,
    @location(1) world_normal: vec3f,
    @location(2) uv: vec2f,
    @location(4) world_tangent: vec4f,
    @location(5) color: vec4f,
}

// Its name in Bevy 0.11.
alias MeshVertexOutput = VertexOutput;
