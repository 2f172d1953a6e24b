// The mesh's normals in world space: +x is red, +y green and +z blue.

@fragment
fn fs_main(@location(0) normal: vec3f) -> @location(0) vec4f {
    return vec4f(normalize(normal) * 0.5 + 0.5, 1.0);
}
