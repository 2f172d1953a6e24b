"""Keeps the real window busy, and fails if its memory grows. Arguments choose parts: `saves`, `materials`, or presets' names."""

import sys
import tempfile
import time
import zlib
from pathlib import Path

from frames import presets
from stage import COLORS, EDITOR, Stage, shader

SIZES = ["1 1", "700 90", "40 500", "1280 720", "900 600", "1280 720"]
MATERIALS = 300

# A round lasts until it has taken this long and has shown this many pictures.
ROUND_SECONDS = 2.5
ROUND_PICTURES = 8
# Caches and allocators may grow for a while. A leak grows in every round.
MAX_ROUNDS = 7
MAX_GROWTH_MIB = 4
MAX_MIB = 2048


def saves() -> bool:
    """1,000 saves, half of them broken, with resizes down to nothing."""
    with Stage(EDITOR, shader(0)) as stage:
        stage.await_color(COLORS[0], stage.started)
        memory: list[float] = []
        for serial in range(1, 1001):
            stage.file.write_text(shader(serial // 2) if serial % 2 == 0 else shader(serial)[: serial % 90])
            time.sleep(0.03)
            if serial % 20 == 0:
                stage.act(f"search --name Shaderkiln windowsize {SIZES[serial // 20 % len(SIZES)]}")
            if serial % 250 == 0:
                stage.act("search --name Shaderkiln windowsize 1280 720")
                stage.await_color(COLORS[serial // 2 % 4], time.perf_counter())
                memory.append(round(stage.resident_mib()))
    print(f"saves: ended on the right picture; resident MiB after each 250: {memory}", flush=True)
    return memory[-1] <= 1.1 * memory[0]


def picture_checksum(stage: Stage) -> int:
    """Of some rows in the middle of the picture, clear of the panes."""
    starts = (stage.pixel + (y - 400) * stage.row_bytes + 4 * (540 - 850) for y in range(200, 520, 8))
    return zlib.crc32(b"".join(stage.screen[start : start + 4 * 340] for start in starts))


def await_window(stage: Stage, name: str) -> None:
    """The X server starts again whenever its last client leaves, so xdotool must not come before the editor."""
    row = stage.pixel - 4 * 850
    while not any(stage.screen[row : row + 4 * 1280]):
        if time.perf_counter() - stage.started > 20:
            raise SystemExit(f"{name}: the window never appeared")
        time.sleep(0.01)


def play_a_round(stage: Stage, name: str) -> float:
    """Drags the camera to and fro, so that a still preset draws too. Returns the resident MiB at the end."""
    started, pictures, last, step = time.perf_counter(), 0, picture_checksum(stage), 0
    stage.act("mousemove 620 300 mousedown 1")

    while pictures < ROUND_PICTURES or time.perf_counter() - started < ROUND_SECONDS:
        step += 1
        stage.act(f"mousemove {620 + 4 * abs((step + 10) % 20 - 10)} {300 + step % 3} sleep 0.03")
        checksum = picture_checksum(stage)
        pictures += checksum != last
        last = checksum

        if stage.viewer.poll() is not None:
            raise SystemExit(f"{name}: the editor ended")
        if stage.resident_mib() > MAX_MIB:
            raise SystemExit(f"{name}: memory grew past {MAX_MIB} MiB")
        if time.perf_counter() - started > 60:
            raise SystemExit(f"{name}: the picture stands still, so this would be no test")
        if step % 20 == 0:
            # The first press may have come before the picture did.
            stage.act("mouseup 1 mousedown 1")

    stage.act("mouseup 1")
    return stage.resident_mib()


def play(name: str, opens: str) -> bool:
    """Whether two rounds in a row come in which memory stays as it was. The first round has the compiling, and does not count."""
    with Stage(EDITOR, "", opens=opens) as stage:
        await_window(stage, name)
        memory = [play_a_round(stage, name)]
        is_flat = False
        while not is_flat and len(memory) <= MAX_ROUNDS:
            memory.append(play_a_round(stage, name))
            is_flat = len(memory) > 2 and max(memory[-2:]) - memory[-3] <= MAX_GROWTH_MIB
    print(f"{name}: resident MiB after each round: {[round(mib) for mib in memory]}", flush=True)
    return is_flat


def materials() -> bool:
    """A wall of triangles, each with a material of its own, and so with a draw call and a bind group of its own."""
    model, library = ["mtllib wall.mtl"], []
    for index in range(MATERIALS):
        y, x = divmod(index, 20)
        model += [f"v {x} {y} 0", f"v {x + 1} {y} 0", f"v {x} {y + 1} 0", f"usemtl m{index}", "f -3 -2 -1"]
        library += [f"newmtl m{index}", f"Kd {x / 20} {y / 15} 0.5", f"Ns {10 + index}"]

    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "wall.obj").write_text("\n".join(model) + "\n")
        Path(folder, "wall.mtl").write_text("\n".join(library) + "\n")
        return play(f"{MATERIALS} materials", str(Path(folder, "wall.obj")))


def holds(part: str) -> bool:
    if part == "saves":
        return saves()
    if part == "materials":
        return materials()
    return play(part, part)


def main() -> None:
    parts = ["saves", "materials", *presets()]
    if unknown := [part for part in sys.argv[1:] if part not in parts]:
        sys.exit(f"there is no part `{unknown[0]}`; there are: {', '.join(parts)}")
    if grown := [part for part in sys.argv[1:] or parts if not holds(part)]:
        sys.exit(f"memory grew in: {', '.join(grown)}")


if __name__ == "__main__":
    main()
