// Tangent space as in glTF and MikkTSpace: x runs along u, y up the image, z out of the surface.

// Its columns are the tangent, the bitangent and the normal. `tangent.w` is -1 where the uvs are mirrored.
fn world_from_tangent(normal: vec3f, tangent: vec4f) -> mat3x3f {
    let n = normalize(normal);
    let t = normalize(tangent.xyz - n * dot(n, tangent.xyz));
    return mat3x3f(t, cross(n, t) * sign(tangent.w), n);
}

// The unit normal in a texel of a normal map. (128, 128, 255) is exactly flat.
fn unpack_normal(texel: vec3f, flip_green: bool) -> vec3f {
    let normal = (texel * 255.0 - 128.0) / 127.0;
    return normalize(normal * vec3f(1.0, select(1.0, -1.0, flip_green), 1.0));
}
