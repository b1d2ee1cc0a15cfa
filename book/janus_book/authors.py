"""The authors' own numbers, and the same measures of our run.

They are from github.com/nathanstouffer/janus-particles: the outlines of Figure 3, in
latex-scripts/activation-border/input, and two logged swarms of 200, in data.
"""

import json
import sys
from pathlib import Path

import numpy as np
import xarray as xr

import janus_lib as jl
from janus_book.stored.index import COMMITTED
from janus_lib.analysis.profiles import offsets

FLAGS = COMMITTED / "authors.json"
# The least and the greatest over their 16 headings, µm from the centre of mass, at 256² × 60.
FIGURE_3 = {
    "shift of a heading's centre of mass": (14.6, 14.6),
    "its active region reaches ahead": (41, 46),
    "and behind": (127, 130),
    "and to either side": (110, 113),
}


def figure_3(pde: xr.Dataset) -> dict[str, tuple[float, float]]:
    """`FIGURE_3`, of our run. The shift is a mean over the headings."""
    shift = np.hypot(*(pde["heading_centre"].data - jl.centre_of_mass(pde)).T).mean()
    place, reaches = offsets(jl.density(pde)), []
    for theta, seen in zip(pde["shown"].data, pde["perception"].data, strict=True):
        region = place[seen > 1] * np.exp(-1j * theta) if (seen > 1).any() else np.zeros(1)
        reaches.append([region.real.max(), -region.real.min(), np.ptp(region.imag) / 2])
    spans = [(shift, shift), *zip(np.min(reaches, 0), np.max(reaches, 0), strict=True)]
    return dict(zip(FIGURE_3, spans, strict=True))


def matching_flags(folder: Path) -> dict[str, float]:
    """The shares of a logged swarm's flags that each weight gives back."""
    run = jl.read_agents(folder)
    model, last, n = jl.model_of(run), run.isel(time=-1), run.sizes["agent"]
    x, y = last["position"].data.T
    seen = jl.perception(x, y, last["heading"], model) / model.threshold(n)
    gains = {"1/(2πd)": 1, "1/d": 2 * np.pi}
    shares = {k: float(np.mean((g * seen > 1) == last["active"].data)) for k, g in gains.items()}
    return {"alpha": round(model.alpha, 4), "n": n} | shares


def recorded_flags() -> list[dict[str, float]]:
    """Their files have no licence, so only what we measured is kept."""
    return json.loads(FLAGS.read_text(encoding="utf-8"))


if __name__ == "__main__":
    if not sys.argv[1:]:
        sys.exit("name the folders of the authors' logged swarms, whose record this rewrites")
    record = [matching_flags(Path(folder)) for folder in sys.argv[1:]]
    FLAGS.write_text(json.dumps(record, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")
