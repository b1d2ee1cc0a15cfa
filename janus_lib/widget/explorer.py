"""The explorer that really solves. It needs a kernel and the `widgets` extra."""

import base64
import html
from typing import Any

import numpy as np
import xarray as xr

import janus_lib as jl
from janus_lib import plots
from janus_lib.checks.angles import format_angle
from janus_lib.running.simulate import SCHEMES
from janus_lib.widget.session import RANGES, TURNS, Request, Session, format_range

try:
    import ipywidgets as widgets
except ImportError as error:
    raise ImportError("the explorer needs ipywidgets: install the 'widgets' extra") from error

KINDS = {"PDE": "pde", "agents": "agents", "round (instant)": "radial"}
SIZES = {
    "coarse": {
        "pde": {"nx": 32, "ntheta": 16},
        "agents": {"n": 200},
        "radial": {"nr": 60, "npsi": 12},
    },
    "medium": {
        "pde": {"nx": 64, "ntheta": 30},
        "agents": {"n": 500},
        "radial": {"nr": 100, "npsi": 16},
    },
    "fine": {
        "pde": {"nx": 128, "ntheta": 30},
        "agents": {"n": 1500},
        "radial": {"nr": 200, "npsi": 32},
    },
}
PAPERS = ""  # stands for None, which to a widget means that nothing is chosen
WEIGHTS = {"the paper's, 1/(2πd)": PAPERS, "short-sighted, exp(−d/60)": "exp=60", "flat": "flat"}
RESPONSES = {"step": PAPERS} | {f"hill={n}": f"hill={n}" for n in (32, 16, 8, 6, 4, 2, 1)}
LABELLED = {"style": {"description_width": "9em"}, "layout": {"width": "28em", "max_width": "95%"}}


def _slider(name: str, values: Any, start: float, write: Any = "{:.3g}".format) -> Any:
    options = [(write(value), float(value)) for value in sorted({*values, start})]
    return widgets.SelectionSlider(options=options, value=start, description=name, **LABELLED)


def _curves(control: Any, name: str, presets: dict[str, str], start: str | None) -> Any:
    """A choice of the presets, and of the model's own curve if it is none of them."""
    start = str(start or PAPERS)  # plain text, so that the printed code holds all of it
    options = presets | ({} if start in presets.values() else {"your own": start})
    return control(options=list(options.items()), value=start, description=name, **LABELLED)


class Explorer(widgets.VBox):
    """Sliders on the model. Each move cancels the run in hand and starts another.

    Nothing is solved until a browser shows it, so a batch run of a notebook stays idle.
    `session.run` is the latest run.
    """

    def __init__(self, model: jl.Model | None = None) -> None:
        self.model = model = model or jl.Model()
        cones = [a for a in np.arange(1, 25) / 24 * np.pi if not np.isclose(a, model.alpha)]
        self.sliders = {
            "alpha": _slider("half-angle α", cones, model.alpha, format_angle),
            "threshold_ratio": _slider(
                "threshold P*/Pc", np.arange(1, 31) / 20, model.threshold_ratio
            ),
            "speed": _slider(
                "speed, µm/s", [0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.6, 1], model.speed
            ),
            "diffusion": _slider(
                "Dx, µm²/s", [0, 0.005, 0.02, 0.05, 0.1, 0.2, 0.5, 1], model.diffusion
            ),
            "rotational_diffusion": _slider(
                "Dθ, rad²/s", [0, 0.001, 0.002, 0.005, 0.02, 0.05, 0.1], model.rotational_diffusion
            ),
            "misalignment": _slider("cone turned by γ", TURNS, model.misalignment, format_angle),
            "vision_range": _slider("range, µm", RANGES, model.vision_range, format_range),
        }
        self.curves = {
            "weight": _curves(widgets.Dropdown, "weight", WEIGHTS, model.weight),
            "response": _curves(widgets.SelectionSlider, "softness", RESPONSES, model.response),
        }
        self.kind = widgets.Dropdown(options=list(KINDS.items()), description="solver", **LABELLED)
        self.size = widgets.Dropdown(
            options=list(SIZES), value="medium", description="resolution", **LABELLED
        )
        starts = [("afresh", False), ("from the current state", True)]
        self.start = widgets.Dropdown(options=starts, description="start", **LABELLED)
        self.scheme = widgets.Dropdown(options=SCHEMES, description="PDE scheme", **LABELLED)
        self.picture, self.status, self.code = widgets.HTML(), widgets.HTML(), widgets.HTML()
        # Load the compiled engine and the fonts now, so that the first frame need not wait.
        plots.png(plots.plot(jl.solve_pde(nx=8, ntheta=4, t_end=1)), dpi=20)
        self.session = Session(self._show, self._fail)
        controls = [*self.sliders.values(), *self.curves.values()]
        controls += [self.kind, self.scheme, self.size, self.start]
        box = widgets.Box(controls, layout={"flex_flow": "row wrap"})
        super().__init__([box, self.status, self.picture, self.code], _view_count=0)
        for control in controls:
            control.observe(self.solve, "value")
        self.observe(self._on_view, "_view_count")

    def solve(self, _change: Any = None) -> Any:
        """Start a run with the controls as they stand, and return its future."""
        self.status.value = "Solving…"
        model = vars(self.model) | {name: slider.value for name, slider in self.sliders.items()}
        model |= {name: curve.value or None for name, curve in self.curves.items()}
        self.scheme.disabled = self.kind.value != "pde"
        size: dict[str, Any] = dict(SIZES[self.size.value][self.kind.value])
        size |= {} if self.scheme.disabled else {"scheme": self.scheme.value}
        return self.session.submit(Request(self.kind.value, model, size, self.start.value))

    def _on_view(self, change: Any) -> None:
        if not change["new"]:
            self.session.cancel()
        elif not change["old"]:
            self.solve()

    def _show(self, run: xr.Dataset, code: str, finished: bool) -> None:
        when = f"t = {float(run['time'][-1]):,.0f} s" if "time" in run else "steady state"
        ring = html.escape(str(jl.annulus(run)))
        if finished and run.attrs["misalignment"]:
            ring += f"; turning at {jl.angular_velocity(run):.1e} rad/s"
        picture = base64.b64encode(plots.png(plots.plot(run), dpi=80)).decode()
        self.picture.value = (
            f'<img style="max-width:100%" alt="{ring}" src="data:image/png;base64,{picture}">'
        )
        self.code.value = (
            f'<pre style="white-space:pre-wrap;line-height:1.4">{html.escape(code)}</pre>'
        )
        self.status.value = f"{'Done' if finished else 'Running'}, {when}: {ring}"

    def _fail(self, message: str) -> None:
        self.picture.value = self.code.value = ""  # they are of other settings
        self.status.value = (
            f'<b role="alert" style="color:{plots.ACTIVE}">{html.escape(message)}</b>'
        )

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        """The text is what shows where there is no kernel."""
        note = "The explorer appears here when this cell runs in Jupyter or Binder."
        return super()._repr_mimebundle_(**options) | {"text/plain": note}
