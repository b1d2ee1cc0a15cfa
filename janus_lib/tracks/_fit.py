"""What a fit found: its numbers, its verdict and its picture."""

import dataclasses
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from janus_lib.model import Model

if TYPE_CHECKING:
    from matplotlib.figure import Figure

UNITS = {
    "alpha": "rad",
    "threshold_ratio": "",
    "speed": "µm/s",
    "diffusion": "µm²/s",
    "rotational_diffusion": "rad²/s",
    "noise": "µm",
}


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """The result of `fit`. It is true if the rule describes the tracks, and prints why not.

    Attributes:
        model: The likeliest `Model`. What was not fitted is the given model's.
        noise: The tracking error in x and in y, as a standard deviation, µm. NaN if unknown.
        interval: The 95% interval, as (low, high), of `noise` and of each number that a fit can
            find. One that was held has no width, and one that was not measured is all its range.
        log_likelihood: For the same tracks and diameter, the likelier rule has the greater one.
        problems: Why it is false, in words.
        notes: What was used, and what was left out.
    """

    model: Model
    noise: float
    interval: dict[str, tuple[float, float]]
    log_likelihood: float
    problems: tuple[str, ...]
    notes: tuple[str, ...]
    _speeds: xr.Dataset | None = None
    _landscape: xr.DataArray | None = None

    def __bool__(self) -> bool:
        return not self.problems

    def _value(self, name: str) -> float:
        """NaN if the tracks say nothing of it."""
        is_unknown = self.interval[name] == (0, np.pi if name == "alpha" else np.inf)
        return np.nan if is_unknown else getattr(self.model, name, self.noise)

    def __repr__(self) -> str:
        lines = list(self.problems or ["The rule describes these tracks."])
        lines.append(f"  {'':21}{'likeliest':>10}  95% interval")
        for name, unit in UNITS.items():
            value, (low, high) = self._value(name), self.interval[name]
            ends = f"{low:.4g} to {high:.4g} {unit}" if low < high else f"{unit} (held)".strip()
            row = f"{value:10.4g}  {ends}"
            if name == "alpha":
                row += f", or {np.degrees(value):.1f}°"
                row += f" ({np.degrees(low):.1f} to {np.degrees(high):.1f})" * (low < high)
            lines.append(f"  {name:21}{'   unknown' if np.isnan(value) else row}".rstrip())
        return "\n".join([*lines, *self.notes])

    def plot(self, narrow: bool = False) -> "Figure":
        """The measured speed against perception, and the likelihood over cone and threshold.

        `narrow` puts one panel above the other.
        """
        from janus_lib import plots  # matplotlib is slow to import

        if self._landscape is None:
            raise ValueError(f"there is nothing to draw. {self.problems[0]}")
        rows, columns, *size = (2, 1, plots.COLUMN, 6.4) if narrow else (1, 2, 7.85, 3.4)
        figure, (law, chart) = plots.panels(int(rows), int(columns), *size)
        if self._speeds is None:
            law.text(0.5, 0.5, "no steps were measured", ha="center", transform=law.transAxes)
        else:
            p, speeds = np.linspace(0, 2, 401), self._speeds
            law.plot(p, self.model.speed * self.model.respond(p), color=plots.ACTIVE, label="rule")
            law.errorbar(speeds["p"], speeds["speed"], speeds["reach"], fmt="ko", label="measured")
            law.legend(frameon=False, loc="lower right")
        law.set(xlim=(0, 2), xlabel="perception ÷ threshold", ylabel="speed (µm/s)")
        fall = (-self._landscape).T.clip(1)
        style = {"norm": "log", "cmap": "viridis_r", "shading": "nearest"}
        cells = chart.pcolormesh(np.degrees(fall["alpha"]), fall["threshold_ratio"], fall, **style)
        plots.colour_bar(cells, chart, "fall in log-likelihood", extend="neither")
        chart.set(xlabel="half-angle α (°)", ylabel="threshold ratio", xlim=(0, 180))
        chart.set_yscale("log", base=2)
        chart.yaxis.set_major_formatter("{x:g}")
        chart.plot(np.degrees(self.model.alpha), self.model.threshold_ratio, "+", color="red")
        verdict = self.problems[0].partition(":")[0] if self.problems else "The rule fits"
        figure.suptitle(verdict, fontsize=10)
        return figure
