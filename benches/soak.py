"""1,000 saves into the real window, half of them broken, with resizes down to nothing."""

import sys
import time

from stage import COLORS, EDITOR, Stage, shader

SIZES = ["1 1", "700 90", "40 500", "1280 720", "900 600", "1280 720"]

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
    print(f"ended on the right picture; resident MiB after each 250 saves: {memory}")
    sys.exit("memory grew by more than a tenth" if memory[-1] > 1.1 * memory[0] else 0)
