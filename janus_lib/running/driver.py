"""Takes any engine through a run: snapshots, progress, checkpoints and failure."""

import contextlib
import dataclasses
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, Protocol

import numpy as np
import xarray as xr

from janus_lib.checks import SolverError
from janus_lib.checks._warning import StorageWarning, warn
from janus_lib.model import Array
from janus_lib.running.progress import progress_bar
from janus_lib.running.resuming import UNSAVED

Frames = dict[str, Array]
FrameObserver = Callable[[float, Frames], bool | None]
CHECKPOINT_SECONDS = 5.0
CHECKPOINT_SHARE = 0.03  # of the time, at most, goes on saving


class Engine(Protocol):
    @property
    def time(self) -> float: ...
    def advance(self, until: float) -> None: ...
    def frame(self) -> Frames: ...
    def memory(self) -> Frames: ...
    def recall(self, memory: Frames) -> None: ...


class _Saver(Protocol):
    path: Path

    def write(self, memory: Frames, frames: Frames) -> None: ...
    def read(self) -> tuple[Frames, Frames] | None: ...


def _is_true(answer: Any) -> bool:
    """Python's True, or an array's. Not any true value: a plot or a count is no wish to stop."""
    is_flag = getattr(answer, "dtype", None) == np.bool_ and answer.size == 1
    return answer is True or bool(is_flag and answer)


@dataclasses.dataclass
class Driver:
    """Runs `engine` through `times`, and lets `assemble` turn its frames into a dataset."""

    engine: Engine
    times: Array
    assemble: Callable[[Frames], xr.Dataset]
    progress: bool
    checkpoint: _Saver | None
    on_frame: FrameObserver | None
    frames: Frames = dataclasses.field(default_factory=dict)
    count: int = 0

    def run(self) -> xr.Dataset:
        self._resume()
        self._remember()
        try:
            with progress_bar(self.times[-1], "Simulating", "s", self.progress) as bar:
                for target in self.times[self.count :]:
                    while self.engine.time < target:
                        self.engine.advance(float(target))
                        bar.update(self.engine.time - bar.n)
                        if time.monotonic() > self._due:
                            self.keep()
                    frame = self._record()
                    if self.on_frame and _is_true(self.on_frame(self.engine.time, frame)):
                        break
                    if self.count < len(self.times):
                        self._remember()
        except FloatingPointError as error:
            raise self._failure(error) from error
        run = self._run_so_far()
        if (unsaved := UNSAVED.get()) is None:
            self.discard()
        else:
            unsaved.append(self)
        return run

    def keep(self) -> None:
        self._remember(on_disk=True)

    def discard(self) -> None:
        if self.checkpoint:
            with contextlib.suppress(OSError):  # a file left over costs less than the run
                self.checkpoint.path.unlink()

    def _resume(self) -> None:
        self._due = time.monotonic() + CHECKPOINT_SECONDS
        if self.checkpoint and (saved := self.checkpoint.read()):
            memory, frames = saved
            self.engine.recall(memory)
            for row in zip(*frames.values(), strict=True):
                self._append(dict(zip(frames, row, strict=True)))

    def _append(self, frame: Frames) -> None:
        for name, value in frame.items():
            if name not in self.frames:
                self.frames[name] = np.empty((len(self.times), *value.shape), value.dtype)
            self.frames[name][self.count] = value
        self.count += 1

    def _record(self) -> Frames:
        frame = self.engine.frame()
        self._append({"time": np.array(float(self.engine.time)), **frame})
        return frame

    def _run_so_far(self) -> xr.Dataset:
        return self.assemble(self._so_far()).assign_attrs(t_end=float(self.engine.time))

    def _so_far(self) -> Frames:
        return {name: values[: self.count] for name, values in self.frames.items()}

    def _remember(self, on_disk: bool = False) -> None:
        began = time.monotonic()
        self._good = {name: array.copy() for name, array in self.engine.memory().items()}
        if not on_disk:
            return
        if self.checkpoint:
            try:
                self.checkpoint.write(self._good, self._so_far())
            except OSError as error:  # losing the run as well would help nobody
                warn(f"going on without a new checkpoint: {error}", StorageWarning)
        now = time.monotonic()
        self._due = now + max(CHECKPOINT_SECONDS, (now - began) / CHECKPOINT_SHARE)

    def _failure(self, error: Exception) -> SolverError:
        failed_at = self.engine.time
        self.engine.recall(self._good)
        if not self.count or self.frames["time"][self.count - 1] < self.engine.time:
            self._record()
        run = self._run_so_far()
        run.attrs["failure"] = (
            f"the solver failed after t = {failed_at:g} s ({error}); "
            f"the last good state kept is at t = {self.engine.time:g} s"
        )
        return SolverError(run.attrs["failure"], run)
