// Shows a picture. `Texel` is declared by display.rs, and `tone` counts through its `Tone`.

override tone: u32;
override is_linear: bool;
override is_transparent: bool;
override source_is_srgb: bool;
override target_is_srgb: bool;

struct Settings {
    window: vec4f,
    range: vec2f,
    planes: vec2f,
}
@group(0) @binding(0) var<uniform> settings: Settings;
@group(0) @binding(1) var picture: texture_2d<Texel>;

struct Varyings {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(linear) texel: vec2f,
}

@vertex
fn cover(@builtin(vertex_index) index: u32) -> Varyings {
    let corner = vec2f(f32(index & 1u), f32(index >> 1u)) * 2.0;
    let uv = settings.window.xy + corner * settings.window.zw;
    return Varyings(vec4f(corner.x * 2.0 - 1.0, 1.0 - corner.y * 2.0, 0.0, 1.0), uv * vec2f(textureDimensions(picture)));
}

fn encoded(linear: vec3f) -> vec3f {
    let light = saturate(linear);
    return select(1.055 * pow(light, vec3f(1.0 / 2.4)) - 0.055, light * 12.92, light <= vec3f(0.0031308));
}

fn decoded(color: vec3f) -> vec3f {
    return select(pow((color + 0.055) / 1.055, vec3f(2.4)), color / 12.92, color <= vec3f(0.04045));
}

fn in_range(value: vec3f) -> vec3f {
    return (value - settings.range.x) / (settings.range.y - settings.range.x);
}

fn value_color(value: vec4f, is_stripe: bool) -> vec3f {
    // A compiler may assume that x == x, so the bits are tested.
    let bits = bitcast<vec4u>(value) & vec4u(0x7fffffffu);
    if any(bits > vec4u(0x7f800000u)) {
        return select(vec3f(1.0, 0.0, 1.0), vec3f(0.6, 0.0, 0.6), is_stripe);
    }
    if any(bits == vec4u(0x7f800000u)) {
        return select(vec3f(0.0, 1.0, 1.0), vec3f(0.0, 0.6, 0.6), is_stripe);
    }
    if tone == 2u && value.a == 0.0 {
        return select(vec3f(0.09, 0.1, 0.14), vec3f(0.12, 0.13, 0.18), is_stripe);
    }
    return select(in_range(value.rgb), encoded(in_range(value.rgb)), is_linear);
}

fn depth_color(depth: f32) -> vec3f {
    let near = settings.planes.x;
    let far = settings.planes.y;
    let distance = select(depth, near * far / (far - depth * (far - near)), far > 0.0);
    return select(mix(vec3f(1.0), vec3f(0.12), saturate(in_range(vec3f(distance)))), vec3f(0.0), depth >= 1.0);
}

// The viewport's legend has the same colours.
fn heat_color(layers: f32) -> vec3f {
    var ramp = array(
        vec3f(0.0), vec3f(0.13, 0.25, 0.6), vec3f(0.1, 0.62, 0.62), vec3f(0.45, 0.8, 0.25),
        vec3f(0.98, 0.8, 0.15), vec3f(0.95, 0.45, 0.1), vec3f(0.85, 0.12, 0.15), vec3f(1.0),
    );
    return ramp[min(u32(layers + 0.5), 7u)];
}

@fragment
fn show(in: Varyings) -> @location(0) vec4f {
    let texel = vec4f(textureLoad(picture, vec2i(floor(in.texel)), 0));
    var color = vec4f(texel.rgb, 1.0);
    if tone == 0u {
        if is_transparent {
            let light = select(texel.rgb, decoded(texel.rgb), source_is_srgb) / max(texel.a, 1e-6);
            color = vec4f(select(light, encoded(light), source_is_srgb || is_linear), texel.a);
        } else if is_linear {
            color = vec4f(encoded(texel.rgb), 1.0);
        }
    } else if tone == 3u {
        color = vec4f(depth_color(texel.r), 1.0);
    } else if tone == 4u {
        color = vec4f(heat_color(texel.r), 1.0);
    } else {
        color = vec4f(value_color(texel, u32(in.position.x + in.position.y) % 12u >= 6u), 1.0);
    }
    if target_is_srgb {
        return vec4f(decoded(saturate(color.rgb)), color.a);
    }
    return color;
}
