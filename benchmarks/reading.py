"""Reading and measuring a whole experiment, against pandas.read_csv on the same file."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

TABLE = Path(__file__).parent.parent / "book" / "manual" / "reading-speed.txt"
FRAMES, PARTICLES, LOST_SHARE = 20_000, 75, 0.02
SCRIPT = """
import json, re, sys, time, warnings
import pandas, janus_lib as jl
warnings.simplefilter("ignore")
seconds = []
for _ in range(3):
    start = time.perf_counter()
    {}
    seconds.append(time.perf_counter() - start)
peak = re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]
print(json.dumps([seconds[0], min(seconds), int(peak) / 1000]))
"""


def experiment(frames: int = FRAMES) -> pd.DataFrame:
    """A ring about the origin. A particle is missed now and then, and comes back with a new id."""
    rng, shape = np.random.default_rng(0), (frames, PARTICLES)
    place = rng.normal(50, 5, shape) * np.exp(2j * np.pi * rng.random(shape))
    lost = rng.random(shape) < LOST_SHARE
    ids = np.unique(
        np.cumsum(lost, axis=0) * PARTICLES + np.arange(PARTICLES), return_inverse=True
    )[1]
    columns = {
        "frame": np.indices(shape)[0],
        "particle": ids.reshape(shape),
        "x": place.real,
        "y": place.imag,
    }
    columns["theta"] = 2 * np.pi * rng.random(shape)
    return pd.DataFrame({name: values[~lost] for name, values in columns.items()})


def _cost(code: str, path: Path) -> list[float]:
    """The first call's seconds, the best call's, and the peak megabytes: least of 5 processes."""
    command = [sys.executable, "-c", SCRIPT.format(code), str(path)]
    return np.min([json.loads(subprocess.check_output(command)) for _ in range(5)], axis=0).tolist()


def write_table() -> None:
    table = experiment()
    lines = [
        "| File | `pandas.read_csv` | Read and measured: first call | Later calls | Peak memory |",
        "|---|---|---|---|---|",
    ]
    with tempfile.TemporaryDirectory() as folder:
        for name, columns in (
            ("with headings", table),
            ("positions only", table.drop(columns="theta")),
        ):
            path = Path(folder) / "tracks.csv"
            columns.to_csv(path, index=False, float_format="%.3f")
            plain = _cost("pandas.read_csv(sys.argv[1])", path)
            ours = _cost("assert jl.annulus(jl.read_agents(sys.argv[1]))", path)
            size = f"{len(table):,} rows of {table['particle'].nunique():,} ids, {name}"
            times = [f"{ours[i]:.1f} s, {ours[i] / plain[i]:.0f} times" for i in (0, 1)]
            lines.append(f"| {size} | {plain[1]:.2f} s | {' | '.join(times)} | {ours[2]:.0f} MB |")
            print(lines[-1], flush=True)
    TABLE.write_text("\n".join(lines) + "\n", encoding="utf-8")
