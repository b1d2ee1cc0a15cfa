"""The ring under other responses and other weights."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib import colormaps

from janus_book.claims import mean_and_error
from janus_book.figures.beyond import OURS
from janus_book.needs import one_case
from janus_book.plate import Plate, error_bars, setting
from janus_book.screens import flowing, responsive
from janus_book.stored.results import Results
from janus_lib import plots
from janus_lib.analysis.regimes import LEAST_CONTRAST


def _profiles(axes: Any, rings: xr.Dataset, wanted: list[float], symbol: str) -> None:
    shown = rings.sel(k=wanted, method="nearest").drop_duplicates("k")["profile"]
    colours = colormaps["copper"](np.linspace(0.85, 0, len(shown)))
    for line, colour in zip(shown, colours, strict=True):
        axes.plot(line["r"], line / line[0], color=colour, label=f"{symbol} = {line['k']:g}")
    axes.set(xlabel="r (µm)", ylabel="density over the middle's", xlim=(0, 125), ylim=(0, None))
    axes.legend(frameon=False, loc="upper right")


def _trend(axes: Any, rings: xr.Dataset, runs: xr.Dataset, name: str) -> None:
    axes.plot(rings["k"], rings[name], color="black", label="round solver")
    for case, mark, colour in zip(
        runs["case"].data, "so", (plots.GREEN, plots.PURPLE), strict=False
    ):
        mean, error = mean_and_error(one_case(runs, case)[name])
        axes.errorbar(runs["k"], mean, error, fmt=mark, color=colour, mfc="none", label=case)
    axes.legend(frameon=False)


@responsive
def other_rules(results: Results) -> Plate:
    responses, weights = (results[name].sortby("k") for name in ("responses", "weights"))
    figure, (soft, contrasts, weighed, radii) = flowing(4, across=(2, 1), row=(3, 2.7))
    _profiles(soft, responses, [2, 4, 8, 64], "k")
    _trend(contrasts, responses, results["response_runs"], "contrast")
    contrasts.axhline(LEAST_CONTRAST, color="grey", linestyle=":")
    contrasts.set(xscale="log", xlabel="steepness k", ylabel="contrast")
    contrasts.set_xticks([1, 2, 4, 8, 16, 64], ["1", "2", "4", "8", "16", "64"])
    contrasts.minorticks_off()
    _profiles(weighed, weights, [0.5, 1, 1.25], "ν")
    _trend(radii, weights, results["weight_runs"], "radius")
    radii.set(xlabel="exponent ν", ylabel="radius (µm)")
    plots.title(soft, "the response $p^k/(1 + p^k)$", "A")
    plots.title(contrasts, "its rim", "B")
    plots.title(weighed, r"the weight $d^{-\nu}$", "C")
    plots.title(radii, "its size", "D")
    return Plate(
        figure,
        "Profiles and trends. The rim's peak sinks as the response softens. As the weight "
        "flattens the ring shrinks towards nothing. Direct runs lie near the curves.",
        f"{OURS} {setting(responses)}. Lines are round steady states. Marks are runs from a disc, "
        f"the agents' {error_bars(results['weight_runs']['radius'])}. "
        f"{results.source('responses', 'weights', 'response_runs', 'weight_runs')}",
    )
