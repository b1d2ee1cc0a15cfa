"""A run that has not ended, on disk."""

from pathlib import Path
from typing import Any, Self

import numpy as np
import xarray as xr

from janus_lib._cache.fingerprint import FingerprintError
from janus_lib._cache.keys import own_rules, result_key
from janus_lib._cache.origins import unnoticed
from janus_lib.checks._warning import StorageWarning, warn
from janus_lib.files.atomic import PathLike, check_writable
from janus_lib.files.netcdf import DamagedFileError, load, save
from janus_lib.model import Model
from janus_lib.running.driver import Frames
from janus_lib.running.resuming import WORK_FOLDER


class Checkpoint:
    """An engine's memory and the frames so far, in a file that only the same request resumes.

    `retired` is how an earlier release put this request, if its progress is of no use now.
    """

    def __init__(self, path: PathLike, request: Any, retired: Any = None) -> None:
        self.path: Path = check_writable(path, overwrite=True)
        self.key, self._retired = result_key(request), retired

    @classmethod
    def wanted(
        cls, path: PathLike | None, request: Any, model: Model | None = None, retired: Any = None
    ) -> Self | None:
        """One at `path`, or else in the work folder, if there is either."""
        folder = WORK_FOLDER.get()
        try:
            if (path or folder) and model and (rules := own_rules(model)):
                request = [request, rules]
        except FingerprintError as error:
            warn(f"no checkpoint is kept: in the model, {error}", StorageWarning)
            return None
        if path is None and folder:
            path = folder / f"checkpoint-{result_key(request)[:16]}.nc"
        return None if path is None else cls(path, request, retired)

    def write(self, memory: Frames, frames: Frames) -> None:
        variables = {
            f"{group}_{name}": ([f"{group}_{name}_{axis}" for axis in range(array.ndim)], array)
            for group, arrays in (("memory", memory), ("frames", frames))
            for name, array in arrays.items()
        }
        saved = xr.Dataset(variables, attrs={"kind": "checkpoint", "result_key": self.key})
        with unnoticed():
            save(saved, self.path, overwrite=True, compress=False)

    def read(self) -> tuple[Frames, Frames] | None:
        if not self.path.exists():
            return None
        try:
            with unnoticed():
                saved = load(self.path)
        except DamagedFileError as error:
            raise ValueError(f"{error}. Delete this checkpoint to start again") from error
        if (key := saved.attrs.get("result_key")) != self.key:
            if key == result_key(self._retired):
                message = f"{self.path} replays an earlier run's noise, so the run starts again"
                warn(message, StorageWarning)
                return None
            raise ValueError(
                f"{self.path} is not a checkpoint of this run. Repeat the settings that made it, "
                "or delete it to start again"
            )
        groups: dict[str, Frames] = {"memory": {}, "frames": {}}
        for label, variable in saved.items():
            group, _, name = str(label).partition("_")
            groups[group][name] = np.array(variable)
        return groups["memory"], groups["frames"]
