// A panorama of a paved square among hills, on a bright afternoon. It holds values above 1.

import kiln::noise::{fbm, random, tiling_fbm};

const SUN = vec3f(-0.55, 0.5, 0.669);

fn clear_sky(direction: vec3f) -> vec3f {
    let glare = max(dot(direction, SUN), 0.0);
    let air = mix(vec3f(1.05, 0.92, 0.78), vec3f(0.12, 0.27, 0.68), pow(saturate(direction.y * 1.25), 0.42));
    return air + vec3f(1.0, 0.8, 0.55) * (0.6 * pow(glare, 8.0) + 3.0 * pow(glare, 120.0) + 22.0 * smoothstep(0.9975, 0.9988, glare));
}

fn sky(direction: vec3f) -> vec3f {
    let above = direction.xz / (direction.y + 0.22) * 1.7 + 20.0;
    let thickness = fbm(above, 5u);
    let lit = saturate(0.6 + (thickness - fbm(above + SUN.xz * 0.2, 5u)) * 4.0);

    let cover = smoothstep(0.5, 0.68, thickness) * smoothstep(0.02, 0.2, direction.y) * smoothstep(0.99, 0.93, dot(direction, SUN));
    return mix(clear_sky(direction), mix(vec3f(0.62, 0.64, 0.72), vec3f(1.9, 1.75, 1.55), lit), cover);
}

fn ground(direction: vec3f) -> vec3f {
    let point = direction.xz / -direction.y * 1.6;
    let far = length(point);
    let inside = 0.5 - abs(fract(point) - 0.5);
    let tile = vec2i(floor(point));

    let slab = vec3f(0.3, 0.25, 0.2) * mix(0.8, 1.15, random(tile)) * select(1.0, 0.55, ((tile.x + tile.y) & 1) == 0);
    let paving = slab * mix(0.4, 1.0, smoothstep(0.0, 0.03 + far * far * 0.002, min(inside.x, inside.y)));
    let field = vec3f(0.1, 0.13, 0.06) * (0.6 + 0.8 * fbm(point * 0.15 + 50.0, 3u));
    return mix(mix(paving, field, smoothstep(11.5, 12.0, far)), vec3f(0.2, 0.24, 0.2), smoothstep(15.0, 90.0, far));
}

fn radiance(uv: vec2f) -> vec3f {
    let around = (uv.x - 0.5) * 6.28318531;
    let down = uv.y * 3.14159265;
    let direction = vec3f(sin(around) * sin(down), cos(down), -cos(around) * sin(down));
    if direction.y < 0.0 {
        return ground(direction);
    }

    var color = sky(direction);
    for (var range = 0; range < 3; range++) {
        let near = f32(range) / 2.0;
        let ridge = tiling_fbm(vec2f(uv.x * 12.0, f32(range) * 3.0), vec2(12), 5u);
        if direction.y < (ridge - 0.2) * mix(0.34, 0.11, near) {
            color = mix(vec3f(0.4, 0.45, 0.56), vec3f(0.12, 0.18, 0.16), near) * (1.0 - direction.y);
        }
    }
    return color;
}

@fragment
fn fs_main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let texel = fwidth(uv);
    var sum = vec3f(0.0);
    for (var index = 0; index < 9; index++) {
        sum += radiance(uv + texel * (vec2f(vec2(index % 3, index / 3)) - 1.0) / 3.0);
    }

    // Fewer bits make a smaller file.
    let parts = frexp(sum / 9.0);
    return vec4f(ldexp(round(parts.fract * 128.0) / 128.0, parts.exp), 1.0);
}
