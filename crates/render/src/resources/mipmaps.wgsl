// Draws a mipmap from the level before it, by the rule of the scene crate's assets/image/mipmaps.rs. `Texel` is declared by mipmaps.rs.

override is_color: bool;
override is_whole: bool;

@group(0) @binding(0) var larger: texture_2d<Texel>;

@vertex
fn cover(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    let corner = vec2f(f32(index & 1u), f32(index >> 1u));
    return vec4f(corner * 4.0 - 1.0, 0.0, 1.0);
}

@fragment
fn halve(@builtin(position) position: vec4f) -> @location(0) vec4<Texel> {
    let larger_size = textureDimensions(larger);
    let size = max(larger_size / 2u, vec2(1u));

    // Along a side of odd length, the last texel covers three.
    let texel = vec2u(position.xy);
    let start = texel * larger_size / size;
    let end = (texel + 1u) * larger_size / size;

    var plain = vec4f();
    var weighted = vec3f();
    for (var y = start.y; y < end.y; y++) {
        for (var x = start.x; x < end.x; x++) {
            let covered = vec4f(textureLoad(larger, vec2(x, y), 0));
            plain += covered;
            weighted += covered.rgb * covered.a;
        }
    }

    var mean = plain / f32((end.x - start.x) * (end.y - start.y));
    if is_color && plain.a > 0.0 {
        mean = vec4(weighted / plain.a, mean.a);
    }
    return vec4<Texel>(select(mean, floor(mean + 0.5), is_whole));
}
