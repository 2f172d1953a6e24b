// Particles. A compute stage moves each through a field of flow, and one instance of a small square draws it.
// They never leave the GPU.

import kiln::noise::random;

struct Params {
    view: mat4x4f,
    projection: mat4x4f,
    resolution: vec2f,
    delta_time: f32,

    speed: f32, // @range(0, 3) @default(0.5)
    /// How fast the flow turns around its axis. @range(0, 8) @default(3.5)
    swirl: f32,
    /// The length of a step while a new particle is brought into the flow. Long ones overshoot. @range(0.005, 0.1) @default(0.03)
    settling_step: f32,
    size: f32, // @range(0.002, 0.1) @log @default(0.016)
    brightness: f32, // @range(0, 2) @default(0.22)
    slow_color: vec3f, // @color @default(1, 0.22, 0.03)
    fast_color: vec3f, // @color @default(0.04, 0.3, 1)
}

struct Particle {
    position: vec3f,
    seconds_left: f32,
}

@group(0) @binding(0) var<uniform> params: Params;

// One buffer, twice: a vertex stage may only read.
@group(0) @binding(1) var<storage, read_write> particles: array<Particle>;
@group(0) @binding(2) var<storage, read> drawn_particles: array<Particle>; // @name(particles)

// Aizawa's attractor, with its axis upright: up through a narrow tube, and down around a ball.
fn flow(position: vec3f) -> vec3f {
    let p = position + vec3f(0.0, 0.7, 0.0);
    let outwards = p.xz * (p.y - 0.7) + vec2f(-p.z, p.x) * params.swirl;
    let upwards = 0.6 + 0.95 * p.y - p.y * p.y * p.y / 3.0 - dot(p.xz, p.xz) * (1.0 + 0.25 * p.y) + 0.1 * p.y * p.x * p.x * p.x;
    return vec3f(outwards.x, upwards, outwards.y);
}

// The midpoint rule. With the flow at the start alone, each step would lead a little outwards.
fn advance(position: vec3f, seconds: f32) -> vec3f {
    return position + seconds * flow(position + 0.5 * seconds * flow(position));
}

// It starts on one of a few threads, and has already drifted along that for a while.
fn spawn(index: i32) -> Particle {
    let thread = f32(index % 5) / 5.0;
    let scatter = vec3f(random(vec2(index, 1)), random(vec2(index, 2)), random(vec2(index, 3))) * 0.003;
    var position = vec3f(0.05 + 0.45 * thread, -0.5, 0.0) + scatter;

    let share = random(vec2(index, 4));
    for (var step = 0; step < 400; step++) {
        position = advance(position, params.settling_step * share);
    }
    return Particle(position, 2.0 + 10.0 * random(vec2(index, 5)));
}

@compute @workgroup_size(64)
fn cs_main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= arrayLength(&particles) {
        return;
    }

    // A new buffer is all zeros, so every particle is born in the first frame.
    var particle = particles[id.x];
    if !(particle.seconds_left > 0.0) {
        particle = spawn(i32(id.x));
    }

    let seconds = min(params.delta_time, 0.05) * params.speed;
    particles[id.x] = Particle(advance(particle.position, seconds), particle.seconds_left - seconds);
}

struct Sprite {
    @builtin(position) clip: vec4f,
    @location(0) corner: vec2f,
    @location(1) color: vec3f,
}

@vertex
fn vs_main(@builtin(vertex_index) vertex: u32, @builtin(instance_index) instance: u32) -> Sprite {
    var corners = array(vec2f(-1, -1), vec2f(1, -1), vec2f(1, 1), vec2f(-1, -1), vec2f(1, 1), vec2f(-1, 1));
    let particle = drawn_particles[instance];
    let centre = params.view * vec4f(particle.position, 1.0);

    // One that is smaller than a pixel would flicker. It is drawn larger, and as much fainter.
    let pixel = 2.0 * (params.projection * centre).w / (params.projection[1].y * params.resolution.y);
    let radius = max(params.size, 1.5 * pixel);
    let strength = params.brightness * pow(params.size / radius, 2.0) * saturate(particle.seconds_left);
    let color = mix(params.slow_color, params.fast_color, smoothstep(0.8, 4.6, length(flow(particle.position))));

    // The square is laid out in the eye's own axes, so it always faces the eye.
    return Sprite(params.projection * (centre + vec4f(corners[vertex] * radius, 0.0, 0.0)), corners[vertex], color * strength);
}

@fragment
fn fs_main(sprite: Sprite) -> @location(0) vec4f {
    let falloff = saturate(1.0 - dot(sprite.corner, sprite.corner));
    return vec4f(sprite.color * falloff * falloff, 1.0);
}
