"""Keeps every released import path working, from one table of where its contents are now."""

import importlib
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# Released path, after "janus_lib.": the modules that now hold its names.
MOVED = {
    "analysis": ["janus_lib.analysis.profiles"],
    "angles": ["janus_lib.checks.angles"],
    "beyond": [],
    "beyond.figures": ["janus_book.figures.beyond", "janus_book.retired.findings"],
    "beyond.findings": ["janus_book.findings", "janus_book.retired.findings"],
    "beyond.recipes": ["janus_book.retired.runs"],
    "beyond.runs": [
        f"janus_book.{part}" for part in ("retired.runs", "retired.shapes", "keep.forms")
    ],
    "beyond.theory": ["janus_lib.theory"],
    "chapter": ["janus_book.chapter"],
    "cost": ["janus_lib.running.cost"],
    "driver": ["janus_lib.running.driver"],
    "explore": ["janus_book.explorers"],
    "explore.pages": ["janus_book.explorers.pages"],
    "explore.session": ["janus_lib.widget.session"],
    "explore.widget": ["janus_lib.widget.explorer"],
    "files.authors": ["janus_lib.files.tracks.authors"],
    "files.columns": ["janus_lib.files.tracks.columns"],
    "files.particles": ["janus_lib.files.tracks.tables"],
    "files.text": ["janus_lib.files.tracks.text"],
    "machine": ["janus_lib.checks.machine"],
    "measures": [f"janus_lib.analysis.{part}" for part in ("measures", "regimes", "shapes")],
    "paper": [],
    "paper.claims": [f"janus_book.{part}" for part in ("claims", "criteria", "retired.findings")],
    "paper.figures": ["janus_book.figures"],
    "paper.figures.annulus": ["janus_book.figures.annulus"],
    "paper.figures.cone": ["janus_book.figures.cone"],
    "paper.figures.convergence": ["janus_book.figures.convergence"],
    "paper.figures.mosaics": ["janus_book.figures.mosaics"],
    "paper.figures.phase_details": ["janus_book.figures.phase_details"],
    "paper.recipes": ["janus_book.retired.runs"],
    "paper.runs": [f"janus_book.{part}" for part in ("retired.runs", "keep.rings", "keep.rim")],
    "plate": ["janus_book.plate"],
    "progress": ["janus_lib.running.progress"],
    "reproduce": ["janus_book.stored.reproduce"],
    "results": ["janus_book.stored.results", "janus_book.stored.recipe"],
    "runs": ["janus_lib.dataset"],
    "simulate": ["janus_lib.running.simulate"],
    "starts": ["janus_lib.running.starts"],
    "sweeps": ["janus_lib.running.sweeps"],
    "workers": ["janus_lib.running.workers"],
}
HOMES = {f"janus_lib.{old}": homes for old, homes in MOVED.items()}


def _look_up(old: str, name: str) -> Any:
    """What `old.name` used to be: a module, or a name in one of that path's new homes."""
    if f"{old}.{name}" in HOMES:
        return importlib.import_module(f"{old}.{name}")
    homes = [vars(importlib.import_module(home)) for home in HOMES.get(old, [])]
    if name == "__all__" and homes:
        return [each for home in homes for each in home if not each.startswith("_")]
    for home in homes:
        if name in home and not name.startswith("__"):
            return home[name]
    raise AttributeError(f"module {old!r} has no attribute {name!r}")


def _forward(module: ModuleType) -> None:
    vars(module)["__getattr__"] = lambda name: _look_up(module.__name__, name)


class OldPaths:
    """The finder and the loader of the paths in the table."""

    def find_spec(self, name: str, _path: Any = None, _target: Any = None) -> ModuleSpec | None:
        if name not in HOMES or name in sys.modules:  # some of the paths are still real ones
            return None
        is_package = any(other.startswith(f"{name}.") for other in HOMES)
        return ModuleSpec(name, self, is_package=is_package)  # type: ignore[arg-type]

    def create_module(self, _spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        homes = HOMES[module.__name__]
        if len(homes) == 1 and not hasattr(module, "__path__"):
            # The very same module, so that setting one of its constants still takes effect.
            sys.modules[module.__name__] = importlib.import_module(homes[0])
        else:
            _forward(module)


def install() -> None:
    # First, or a folder that an upgrade left with only its __pycache__ would pass for a package.
    sys.meta_path.insert(0, OldPaths())
    for name in {*HOMES, *(old.rpartition(".")[0] for old in HOMES)} & sys.modules.keys():
        _forward(sys.modules[name])
