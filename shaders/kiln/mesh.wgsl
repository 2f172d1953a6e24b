// The usual work of a vertex stage: from the mesh into the world, and onto the screen.

// All built-ins: they are recognised by name and filled in for each object.
struct Transforms {
    model: mat4x4f,
    mvp: mat4x4f,
    world_normal_matrix: mat3x3f,
    camera_position: vec3f,
}

@group(2) @binding(0) var<uniform> transforms: Transforms;

struct Vertex {
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) uv: vec2f,
}

// Positions and normals are in world space.
struct Surface {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) uv: vec2f,
}

fn place(vertex: Vertex) -> Surface {
    let point = vec4f(vertex.position, 1.0);
    let normal = normalize(transforms.world_normal_matrix * vertex.normal);
    return Surface(transforms.mvp * point, (transforms.model * point).xyz, normal, vertex.uv);
}

fn towards_eye(world_position: vec3f) -> vec3f {
    return normalize(transforms.camera_position - world_position);
}
