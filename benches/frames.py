"""Our own work for a frame, on a driver for which drawing costs nothing."""

import subprocess
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from stage import EDITOR, Stage

ROOT = Path(__file__).parent.parent
OUR_THREADS = {"paint", "build", "document", "upkeep", "fold"}


class Cost(NamedTuple):
    window_ms: float
    other_ms: float
    submissions: float


def presets() -> list[str]:
    return sorted(path.stem for path in (ROOT / "presets").glob("*.toml"))


def mock_driver() -> str:
    built = subprocess.run([ROOT / "scripts/mock-driver", EDITOR.parent], check=True, capture_output=True, text=True)
    return built.stdout.strip()


def thread_ms(stage: Stage) -> tuple[float, float]:
    """The window's thread, and our others. A thread of the driver's has the name of the one that started it, and a later id."""
    first: dict[str, float] = {}
    for task in sorted(Path(f"/proc/{stage.viewer.pid}/task").iterdir(), key=lambda task: int(task.name)):
        first.setdefault((task / "comm").read_text().strip(), int((task / "schedstat").read_text().split()[0]) / 1e6)
    return first["shaderkiln"], sum(first[name] for name in OUR_THREADS)


def measure(preset: str, driver: str) -> Cost:
    """While the camera is dragged round, with all panes open."""
    with tempfile.NamedTemporaryFile("r") as log:
        more = {"VK_ICD_FILENAMES": driver, "MOCK_DRIVER": "instant", "MOCK_DRIVER_LOG": log.name}
        with Stage(EDITOR, "", opens=preset, more_env=more) as stage:
            while "paint" not in log.read():
                time.sleep(0.05)

            def drag(steps: int) -> None:
                stage.act(" ".join(f"mousemove {620 + step * 3} 300 sleep 0.03" for step in range(steps)))

            stage.act("sleep 0.5 mousemove 610 300 mousedown 1")
            drag(15)
            log.read()
            before = thread_ms(stage)
            drag(45)
            after, lines = thread_ms(stage), log.read().splitlines()

    # A software driver presents by sending every pixel to the X server.
    presents_ms = [int(line.split()[1]) / 1e6 for line in lines if line.startswith("present")]
    window_ms = (after[0] - before[0] - sum(presents_ms)) / len(presents_ms)
    frames = lines.count("copy")
    return Cost(window_ms, (after[1] - before[1]) / frames, lines.count("submit paint") / frames)
