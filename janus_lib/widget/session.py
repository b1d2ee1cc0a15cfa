"""Solves in the background for the live explorer. It knows nothing of widgets."""

import dataclasses
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

import numpy as np
import xarray as xr

import janus_lib as jl
from janus_lib import dataset
from janus_lib.grid import Grid
from janus_lib.running.driver import Frames
from janus_lib.running.simulate import SOLVERS

T_END, FRAME_SECONDS = 10_000, 100
REDRAW_SECONDS = 0.3
# The values on the sliders for what a particle sees, here and on the book's page.
TURNS = np.arange(-12, 13) * np.pi / 24
RANGES = [10, 15, 20, 25, 30, 35, 40, 50, 60, 80, 100, 150, np.inf]


def format_range(vision_range: float) -> str:
    return "no limit" if vision_range == np.inf else f"{vision_range:g}"


@dataclasses.dataclass(frozen=True)
class Request:
    """`model` and `size` are keyword arguments, of `Model` and of the solver."""

    kind: str
    model: dict[str, Any]
    size: dict[str, Any]
    carry_on: bool = False


class Session:
    """Runs one request at a time, and drops it as soon as another comes.

    `show(run, code, finished)` gets each partial run, with the code that repeats it.
    """

    def __init__(
        self, show: Callable[[xr.Dataset, str, bool], None], fail: Callable[[str], None]
    ) -> None:
        self.show, self.fail = show, fail
        self.run: xr.Dataset | None = None
        self._history: list[str] = []
        self._ticket = 0
        self._worker = ThreadPoolExecutor(1, "janus-explorer")

    def submit(self, request: Request) -> Future[None]:
        self.cancel()
        return self._worker.submit(self._attempt, request, self._ticket)

    def cancel(self) -> None:
        self._ticket += 1

    def _attempt(self, request: Request, ticket: int) -> None:
        try:
            if ticket == self._ticket:
                self._solve(request, ticket)
        except Exception as error:  # in a background thread it would otherwise go unseen
            self.fail(f"{type(error).__name__}: {error}")

    def _solve(self, request: Request, ticket: int) -> None:
        model = jl.Model(**request.model)
        resumes = request.carry_on and self.run is not None and request.kind != "radial"
        history = self._history if resumes else []
        settings: dict[str, Any] = dict(request.size)
        if resumes and self.run is not None:
            settings["initial"] = self.run
            if request.kind == "agents" and "agent" in self.run.sizes:
                settings.pop("n")  # the same particles go on
        seen: list[Frames] = []
        due = 0.0

        def call(t_end: float) -> str:
            timing = {"t_end": int(t_end), "times": int(t_end) // FRAME_SECONDS + 1}
            given = settings | ({} if request.kind == "radial" else timing)
            words = [f"{k}={'run' if k == 'initial' else repr(v)}" for k, v in given.items()]
            changed = [f"{k}={v!r}" for k, v in request.model.items() if v != getattr(jl.Model, k)]
            solver = SOLVERS[request.kind].__name__
            return f"run = jl.{solver}(jl.Model({', '.join(changed)}), {', '.join(words)})"

        def on_frame(now: float, frame: Frames) -> bool:
            nonlocal due
            seen.append({"time": np.array(now), **frame})
            if ticket == self._ticket and time.monotonic() >= due:
                self.show(
                    _so_far(request.kind, model, seen), "\n".join([*history, call(now)]), False
                )
                due = time.monotonic() + REDRAW_SECONDS
            return ticket != self._ticket

        live = {
            "t_end": T_END,
            "times": T_END // FRAME_SECONDS + 1,
            "on_frame": on_frame,
            "progress": False,
        }
        self.run = SOLVERS[request.kind](
            model, **settings, **({} if request.kind == "radial" else live)
        )
        self._history = [*history, call(self.run.attrs.get("t_end", 0))]
        if ticket == self._ticket:
            self.show(self.run, "\n".join(self._history), True)


def _so_far(kind: str, model: jl.Model, seen: list[Frames]) -> xr.Dataset:
    kept, attrs = seen if kind == "agents" else seen[-1:], dataset.describe(kind, model)
    frames = {name: np.array([frame[name] for frame in kept]) for name in seen[0]}
    if kind == "agents":
        return dataset.agent_run(frames, None, attrs)
    grid = Grid(frames["density"].shape[-1], 1, model.side)
    return dataset.pde_run(frames, frames["density"], grid, attrs).drop_dims("theta")
