"""How smoothly a web map pans in headless Chromium: `python -m tests.benchmarks.map_frames results/map.html`."""

import json
import sys
import time
from pathlib import Path

import numpy as np

from tests.export.browser import chromium, open_map

# Drags the map to and fro with mouse events, one on each frame, and lets go after each drag so that it repaints.
DRAG = """
const box = scene.map.getContainer(), frames = [], nextFrame = () => new Promise(requestAnimationFrame);
const send = (type, x) => box.dispatchEvent(new MouseEvent(type, { clientX: x, clientY: 400, bubbles: true }));
scene.map.options.inertia = false;
let last = await nextFrame(), moved = 0;
for (const way of [1, -1, -1, 1]) {
  const before = scene.map.getCenter();
  send("mousedown", 850);
  for (let step = 1; step <= 33; step++) {
    if (step <= 31) send(step <= 30 ? "mousemove" : "mouseup", 850 + 6 * way * step);
    const now = await nextFrame();
    frames.push(now - last);
    last = now;
  }
  moved += !before.equals(scene.map.getCenter());
}
return { frames, moved };
"""


def measure_map(path):
    """Sizes in MB and times in ms, over the whole site and then eight times closer."""
    with chromium() as browser:
        started = time.perf_counter()
        opened = open_map(browser, Path(path))
        open_ms = 1000 * (time.perf_counter() - started)
        drags = [opened.run(DRAG), opened.run("scene.map.zoomIn(3, { animate: false });" + DRAG)]
        click_ms = opened.run(
            """const started = performance.now();
            scene.map.fire("click", { latlng: scene.map.getCenter() });
            return performance.now() - started;"""
        )
    if opened.errors or any(drag["moved"] != 4 for drag in drags):
        raise RuntimeError(f"the map did not pan: {opened.errors}")
    frames = np.concatenate([drag["frames"] for drag in drags])
    figures = {
        "size_mb": Path(path).stat().st_size / 1e6,
        "open_ms": open_ms,
        "frame_median_ms": np.median(frames),
        "frame_95_ms": np.percentile(frames, 95),
        "frame_worst_ms": frames.max(),
        "click_ms": click_ms,
    }
    return {name: round(float(value), 1) for name, value in figures.items()}


if __name__ == "__main__":
    print(json.dumps(measure_map(sys.argv[1])))
