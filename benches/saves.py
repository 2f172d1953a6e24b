"""From a save, or from the start, to the screen: the editor against the floor."""

import time
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import NamedTuple

from stage import COLORS, Stage, shader

Shader = Callable[[int], str]
WAVES = ["sin", "cos", "fract", "sqrt"]


def marcher(serial: int, wave: str = "sin") -> str:
    """Of everyday size. Only a strip at the left marches, so that the time is the compiler's."""
    return f"""fn rounded_box(p: vec3f, size: vec3f, radius: f32) -> f32 {{
    let outside = abs(p) - size + radius;
    return length(max(outside, vec3f(0.0))) + min(max(max(outside.x, outside.y), outside.z), 0.0) - radius;
}}
fn melt(a: f32, b: f32) -> f32 {{ let h = max(0.3 - abs(a - b), 0.0) / 0.3; return min(a, b) - h * h * 0.075; }}
fn field(p: vec3f) -> f32 {{
    let hoop = length(vec2f(length(p.xy) - 0.9, p.z)) - 0.15;
    let bumps = 0.03 * sin(7.0 * p.x) * sin(8.0 * p.y) * {wave}(1.5 + sin({serial + 2}.25 * p.z));
    return min(melt(melt(rounded_box(p, vec3f(0.5), 0.1), length(p - 0.3) - 0.5), hoop) + bumps, p.y + 1.2);
}}
@fragment fn m(@builtin(position) pixel: vec4f, @location(0) coord: vec2f) -> @location(0) vec4f {{
    if pixel.x > 8.0 {{ return vec4f(vec3f{COLORS[serial % 4]}, 1.0); }}
    let ray = normalize(vec3f(coord, -2.0));
    var p = vec3f(0.0, 0.2, 3.0);
    for (var i = 0; i < 80; i++) {{ let d = field(p); if d < 0.002 {{ break; }} p += d * ray; }}
    let e = vec2f(0.002, 0.0);
    let n = normalize(vec3f(field(p + e.xyy), field(p + e.yxy), field(p + e.yyx)) - field(p));
    let sun = normalize(vec3f(0.4, 0.7, 0.5));
    var light = saturate(dot(n, sun));
    for (var t = 0.04; t < 3.0; t += 0.09) {{ light = min(light, 6.0 * field(p + t * sun) / t); }}
    let glint = pow(saturate(dot(reflect(ray, n), sun)), 24.0);
    return vec4f(vec3f(0.8, 0.5, 0.3) * (light + 0.6 * field(p + 0.3 * n)) + glint, 1.0);
}}"""


def lit(serial: int, wave: str = "sin") -> str:
    """The library's lights on a mesh, with multisampling. The floor cannot draw it."""
    return f"""import kiln::mesh::towards_eye;
import kiln::phong::{{Material, blinn}};
@group(0) @binding(0) var<uniform> material: Material;
// @mesh(quad)
@fragment fn m(@location(0) world_position: vec3f, @location(1) normal: vec3f) -> @location(0) vec4f {{
    let light = blinn(material, world_position, normalize(normal), towards_eye(world_position));
    return vec4f(vec3f{COLORS[serial % 4]} + 1e-4 * {wave}(light * {serial + 2}.5), 1.0);
}}"""


def with_new_code(template: Callable[[int, str], str]) -> Shader:
    return lambda serial: template(serial, f"{WAVES[serial // 4 % 4]}(light.x) * {WAVES[serial % 4]}")


class Figures(NamedTuple):
    start_ms: float
    save_ms: float
    resident_mib: float
    idle_percent: float


def measure(program: Path, text: Shader = shader, has_panes: bool = True) -> Figures:
    with Stage(program, text(0)) as stage:
        start = stage.await_color(COLORS[0], stage.started)
        if has_panes:
            start = stage.await_panes()

        stage.act("mousemove 1390 790 sleep 0.6")
        before = stage.cpu_ms()
        time.sleep(1.0)
        idle = (stage.cpu_ms() - before) / 10

        saves = []
        for serial in range(1, 16):
            stage.file.write_text(text(serial))
            saves.append(stage.await_color(COLORS[serial % 4], time.perf_counter()))
            time.sleep(0.15)
        return Figures(start, median(saves), stage.resident_mib(), idle)


def in_turns(rounds: int, *runs: Callable[[], Figures]) -> list[Figures]:
    """The medians of each run. They take turns, since the machine's own speed drifts."""
    results = [[run() for run in runs] for _ in range(rounds)]
    return [Figures(*map(median, zip(*of_run))) for of_run in zip(*results)]
