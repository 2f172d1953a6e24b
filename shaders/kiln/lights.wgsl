// Up to eight lights, of any mix of kinds. Every pass that imports them sees the same ones.

const OFF = 0u;
const DIRECTIONAL = 1u;
const POINT = 2u;
const SPOT = 3u;
const MOST_LIGHTS = 8u;

struct Light {
    kind: u32, // @enum(off, directional, point, spot) @default(directional)
    /// The diffuse colour. @color @default(1, 0.96, 0.9)
    color: vec3f,
    /// Scales the diffuse and specular colours. @range(0, 4) @default(1)
    intensity: f32,
    /// Reaches every surface, whichever way it faces. @color @default(0.06, 0.07, 0.09)
    ambient: vec3f,
    /// The colour of highlights. @color @default(1, 1, 1)
    specular: vec3f,
    /// Points towards the light. @direction @default(0.45, 0.7, 0.55) @when(kind, directional)
    direction: vec3f,
    position: vec3f, // @position @default(-1, 1.2, 1.2) @when(kind, point, spot)
    /// Where the middle of the cone points. @position @default(0, 0, 0) @when(kind, spot)
    aim: vec3f,
    /// Constant, linear and quadratic: at distance d the light is divided by x + y·d + z·d².
    falloff: vec3f, // @range(0, 2) @default(1, 0.09, 0.032) @when(kind, point, spot)
    /// Full strength within this angle of the axis.
    inner_cone: f32, // @angle @range(0, 90) @default(18) @when(kind, spot)
    /// No light beyond this angle.
    outer_cone: f32, // @angle @range(0, 90) @default(26) @when(kind, spot)
}

@group(1) @binding(0) var<uniform> lights: array<Light, MOST_LIGHTS>; // @slots(kind)

// One light, as it arrives at one point.
struct Incoming {
    direction: vec3f, // Unit length, towards the light.
    strength: f32, // What falloff and cone leave of it; 0 for a light that is off.
    ambient: vec3f,
    color: vec3f,
    specular: vec3f,
}

// How far a loop over `incoming` has to count.
fn light_count() -> u32 {
    let low = vec4(lights[0].kind, lights[1].kind, lights[2].kind, lights[3].kind) != vec4(OFF);
    let high = vec4(lights[4].kind, lights[5].kind, lights[6].kind, lights[7].kind) != vec4(OFF);
    let last = max(vec4u(low) * vec4(1u, 2u, 3u, 4u), vec4u(high) * vec4(5u, 6u, 7u, 8u));
    return max(max(last.x, last.y), max(last.z, last.w));
}

fn incoming(index: u32, world_position: vec3f) -> Incoming {
    let light = lights[index];
    var direction = normalize(light.direction);
    var strength = 1.0;
    if light.kind >= POINT {
        let offset = light.position - world_position;
        let d = max(length(offset), 1e-6);
        direction = offset / d;
        strength = 1.0 / max(dot(light.falloff, vec3f(1.0, d, d * d)), 1e-6);
    }
    if light.kind == SPOT {
        let cosine = dot(direction, normalize(light.position - light.aim));
        let edge = cos(light.outer_cone);
        strength *= saturate((cosine - edge) / max(cos(light.inner_cone) - edge, 1e-6));
    }
    let on = f32(light.kind != OFF);
    return Incoming(direction, strength * on, light.ambient * on, light.color * light.intensity, light.specular * light.intensity);
}
