"""Runs a viewer on a private X server, and looks at it from outside."""

import mmap
import os
import struct
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Self

Color = tuple[int, int, int]
BINARIES = Path(os.environ.get("CARGO_TARGET_DIR", Path(__file__).parent.parent / "target")).resolve() / "release"
EDITOR, FLOOR = BINARIES / "shaderkiln", BINARIES / "floor"
PRESET = "[[pass]]\nshader = 'a.wgsl'\n"
COLORS: list[Color] = [(0, 1, 0), (1, 0, 1), (0, 1, 1), (1, 1, 0)]


def shader(serial: int) -> str:
    """A flat colour from COLORS. No two of the first sixteen have the same code."""
    ripple = f"{['sin', 'cos', 'fract', 'ceil'][serial % 4]}(uv.{'xy'[serial // 4 % 2]} {'*+'[serial // 8 % 2]} {serial + 2}.5) * 1e-4"
    return f"@fragment fn m(@location(0) uv: vec2f) -> @location(0) vec4f {{\nreturn vec4f(vec3f{COLORS[serial % 4]} + {ripple}, 1);\n}}\n"


class Stage:
    def __init__(self, program: Path, text: str, opens: str = "a.wgsl", more_env: dict[str, str] | None = None) -> None:
        self.folder = tempfile.TemporaryDirectory()
        home = Path(self.folder.name)
        server = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-fbdir", str(home), "-screen", "0", "1400x800x24"]
        self.server = subprocess.Popen(server, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
        assert self.server.stdout
        display = ":" + self.server.stdout.readline().strip()
        self.env = {"PATH": os.environ["PATH"], "DISPLAY": display, "HOME": str(home), "XDG_RUNTIME_DIR": str(home), "MESA_SHADER_CACHE_DISABLE": "true"}
        with open(home / "Xvfb_screen0", "rb") as file:
            self.screen = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        # The file is an XWD image: a header, a colour map, and then the rows.
        header = struct.unpack(">25I", self.screen[:100])
        self.row_bytes = header[12]
        self.pixel = header[0] + 12 * header[19] + 400 * self.row_bytes + 4 * 850
        self.file, self.preset = home / "work" / "a.wgsl", home / "work" / "a.toml"
        self.file.parent.mkdir()
        self.file.write_text(text)
        self.preset.write_text(PRESET)
        self.started = time.perf_counter()
        self.viewer = subprocess.Popen([program, opens], cwd=self.file.parent, env=self.env | (more_env or {}), stderr=subprocess.DEVNULL)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for process in (self.viewer, self.server):
            process.terminate()
            process.wait()
        self.folder.cleanup()

    def await_color(self, color: Color, since: float) -> float:
        """Milliseconds from `since` until the picture has this colour."""
        while tuple(byte > 200 for byte in self.screen[self.pixel : self.pixel + 3][::-1]) != color:
            if time.perf_counter() - since > 20:
                raise SystemExit(f"{color} never appeared")
            time.sleep(0.0005)
        return 1e3 * (time.perf_counter() - since)

    def await_panes(self) -> float:
        """Milliseconds from the start until the inspector's first tab has its colour."""
        at = self.pixel + (45 - 400) * self.row_bytes + 4 * (985 - 850)
        while self.screen[at + 2] < self.screen[at] + 60:
            if time.perf_counter() - self.started > 20:
                raise SystemExit("the panes never appeared")
            time.sleep(0.0005)
        return 1e3 * (time.perf_counter() - self.started)

    def await_change(self, x: int, y: int, line: str) -> float:
        """Milliseconds from acting until that pixel of the screen changes."""
        at = self.pixel + (y - 400) * self.row_bytes + 4 * (x - 850)
        before, since = self.screen[at : at + 3], time.perf_counter()
        self.act(line)
        while self.screen[at : at + 3] == before:
            if time.perf_counter() - since > 20:
                raise SystemExit(f"nothing came of `{line}`")
            time.sleep(0.0005)
        return 1e3 * (time.perf_counter() - since)

    def act(self, line: str) -> None:
        subprocess.run(["xdotool", *line.split()], env=self.env, check=True)

    def cpu_ms(self, window_thread_only: bool = False) -> float:
        threads = Path(f"/proc/{self.viewer.pid}/task").glob(f"{self.viewer.pid if window_thread_only else '*'}/schedstat")
        return sum(int(path.read_text().split()[0]) for path in threads) / 1e6

    def resident_mib(self) -> float:
        return int(Path(f"/proc/{self.viewer.pid}/statm").read_text().split()[1]) * mmap.PAGESIZE / 2**20
