// Stands in for the site's hashes: `hashNM` turns M numbers into N, each from 0 to 1. The numbers are not the same.

fn stand_in_hash(seed: vec4f) -> vec4f {
    var bits = bitcast<vec4u>(seed) + vec4u(0x9e3779b9u, 0x7f4a7c15u, 0x85ebca6bu, 0xc2b2ae35u);
    for (var step = 0; step < 3; step++) {
        bits = (bits ^ (bits >> vec4u(15u))) * 0x2c1b3c6du;
        bits += bits.yzwx ^ (bits.zwxy >> vec4u(7u));
    }
    return vec4f(bits >> vec4u(8u)) / 16777216.0;
}

fn hash11(p: f32) -> f32 {
    return stand_in_hash(vec4f(p, 0.0, 0.0, 0.0)).x;
}

fn hash12(p: vec2f) -> f32 {
    return stand_in_hash(vec4f(p, 0.0, 0.0)).x;
}

fn hash13(p: vec3f) -> f32 {
    return stand_in_hash(vec4f(p, 0.0)).x;
}

fn hash21(p: f32) -> vec2f {
    return stand_in_hash(vec4f(p, 0.0, 0.0, 0.0)).xy;
}

fn hash22(p: vec2f) -> vec2f {
    return stand_in_hash(vec4f(p, 0.0, 0.0)).xy;
}

fn hash23(p: vec3f) -> vec2f {
    return stand_in_hash(vec4f(p, 0.0)).xy;
}

fn hash31(p: f32) -> vec3f {
    return stand_in_hash(vec4f(p, 0.0, 0.0, 0.0)).xyz;
}

fn hash32(p: vec2f) -> vec3f {
    return stand_in_hash(vec4f(p, 0.0, 0.0)).xyz;
}

fn hash33(p: vec3f) -> vec3f {
    return stand_in_hash(vec4f(p, 0.0)).xyz;
}

fn hash41(p: f32) -> vec4f {
    return stand_in_hash(vec4f(p, 0.0, 0.0, 0.0));
}

fn hash42(p: vec2f) -> vec4f {
    return stand_in_hash(vec4f(p, 0.0, 0.0));
}

fn hash43(p: vec3f) -> vec4f {
    return stand_in_hash(vec4f(p, 0.0));
}

fn hash44(p: vec4f) -> vec4f {
    return stand_in_hash(p);
}
