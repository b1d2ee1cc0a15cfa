"""The linearised PDE about a run. Apart from `_stability`, since it is slow to import."""

import xarray as xr

from janus_lib.dataset import model_of, shells_of
from janus_lib.perturbations._linearised import Operator
from janus_lib.radial import SHARP


class Linearised(Operator):
    """The operator about one result of `solve_radial`."""

    def __init__(self, steady: xr.Dataset) -> None:
        width = steady.attrs.get("threshold_width", SHARP)
        super().__init__(model_of(steady), shells_of(steady), steady["state"].data, width)
