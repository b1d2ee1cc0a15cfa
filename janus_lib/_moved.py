"""Keeps every released name working at its old path, so that no other module need know of them."""

import importlib
import sys
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

_READER = "authors clock columns geometry hoomd ids lammps layout motion series tables text"
_PROFILES = """PARTS Source cell_size centre_of_mass cross_sections density folded
    mean_cross_section offsets perception_field radial_profile sample"""
_STITCHING = "cases decay onset patchwork refined refinements speckle stacked trends"

# A module's last released path, after "janus_lib.": the path that it has now.
RENAMED = {
    **{f"files.tracks.{part}": f"tracks._{part}" for part in _READER.split()},
    "dents.linearised": "perturbations._linearised",
    "dents.spectrum": "perturbations._spectrum",
    "dents.starts": "running._perturbed",
    "files.export": "tracks._export",
    "files.fingerprint": "_cache.fingerprint",
    "files.names": "_cache.names",
    "files.particles": "tracks._reading",
    "files.revisions": "_cache.revisions",
    "files.store": "_cache.store",
    "files.tracks.sightings": "tracks._detections",
    "previous": "running._previous",
    "running.ensembles": "ensembles._ensemble",
    "running.gathering": "ensembles._gathering",
    "running.parcels": "ensembles._tasks",
    "running.shelf": "_cache.cases",
    "running.sweeps": "ensembles._sweep",
    "running.workers": "ensembles._workers",
}
# Any other released path, after "janus_lib.": the modules that now hold its names.
MOVED = {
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
    "dents": ["janus_lib.running._stability"],
    "driver": ["janus_lib.running.driver"],
    "explore": ["janus_book.explorers"],
    "explore.pages": ["janus_book.explorers.pages"],
    "explore.session": ["janus_lib.widget.session"],
    "explore.widget": ["janus_lib.widget.explorer"],
    "files.authors": ["janus_lib.tracks._authors"],
    "files.columns": ["janus_lib.tracks._columns"],
    "files.text": ["janus_lib.tracks._text"],
    "files.tracks": [],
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
    "sweeps": ["janus_lib.ensembles._sweep"],
    "workers": ["janus_lib.ensembles._workers"],
}
HOMES = {f"janus_lib.{old}": homes for old, homes in MOVED.items()} | {
    f"janus_lib.{old}": [f"janus_lib.{new}"] for old, new in RENAMED.items()
}
HOMES["janus_book.keep.families"] = ["janus_book.keep.series", "janus_book.retired.stitching"]
# A module of today's, a module that some of its released names have gone to, and those names.
LEFT = [
    (
        "janus_lib._cache.store",
        "janus_lib._cache.keys",
        "ADDED as_first_released digest own_rules values_only",
    ),
    ("janus_lib.analysis", "janus_lib.analysis.profiles", _PROFILES),
    ("janus_lib.dataset", "janus_lib.checks", "SolverError"),
    ("janus_lib.ensembles._ensemble", "janus_lib.ensembles._axes", "Axis listed"),
    ("janus_lib.files.netcdf", "janus_lib.files._encoding", "ENCODED_ATTRIBUTE"),
    ("janus_lib.perturbations._linearised", "janus_lib.running._linearised", "Linearised"),
    ("janus_lib.radial", "janus_lib.dataset", "shells_of"),
    ("janus_lib.radial", "janus_lib.running._round", "solve_radial"),
    ("janus_lib.running.driver", "janus_lib._cache.checkpoints", "Checkpoint"),
    ("janus_lib.tracks._reading", "janus_lib.tracks._tables", "FLAGS"),
    ("janus_book.figures", "janus_book.retired.findings", "onset"),
    ("janus_book.figures.beyond", "janus_book.retired.findings", "onset"),
    ("janus_book.figures.sketches", "janus_book.retired._estimate", "chords"),
    ("janus_book.findings", "janus_book.retired._estimate", "radius_estimates"),
    ("janus_book.findings", "janus_book.retired.findings", "measured_onset with_all_the_mass"),
    ("janus_book.keep", "janus_book.retired.stitching", _STITCHING),
    ("janus_book.polygons", "janus_book.retired.findings", "critical_cone wall_effect"),
]
_PARENTS = {old.rpartition(".")[0] for old in HOMES}
_FORWARDING = _PARENTS | {module for module, _, _ in LEFT}


def last_released_path(module: str) -> str:
    olds = (f"janus_lib.{old}" for old, new in RENAMED.items() if module == f"janus_lib.{new}")
    return next(olds, module)


def look_up(path: str, name: str) -> Any:
    """What `path.name` used to be: a module, or a name that now has another home."""
    if f"{path}.{name}" in HOMES:
        return importlib.import_module(f"{path}.{name}")
    left = {each: home for old, home, names in LEFT if old == path for each in names.split()}
    if name in left:
        return getattr(importlib.import_module(left[name]), name)
    if name == "__all__":
        holders = [path, *HOMES.get(path, [])]
        names = (each for holder in holders for each in vars(importlib.import_module(holder)))
        return [*left, *(each for each in names if not each.startswith("_"))]
    for home in map(importlib.import_module, HOMES.get(path, []) * (not name.startswith("__"))):
        if hasattr(home, name):
            return getattr(home, name)
    raise AttributeError(f"module {path!r} has no attribute {name!r}")


def _forwarding(module: ModuleType) -> ModuleType:
    vars(module)["__getattr__"] = lambda name: look_up(module.__name__, name)
    return module


class OldPaths:
    """The finder and the loader of the paths in the tables."""

    def find_spec(self, name: str, path: Any = None, _target: Any = None) -> ModuleSpec | None:
        if name in HOMES:
            return ModuleSpec(name, self, is_package=name in _PARENTS)  # type: ignore[arg-type]
        spec: Any = PathFinder.find_spec(name, path) if name in _FORWARDING else None
        if spec:
            spec.loader.create_module = lambda _: _forwarding(ModuleType(name))
        return spec

    def create_module(self, _spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        homes = HOMES[module.__name__]
        if len(homes) == 1 and not hasattr(module, "__path__"):
            # The very same module, so that setting one of its constants still takes effect.
            sys.modules[module.__name__] = importlib.import_module(homes[0])
        else:
            _forwarding(module)


# First, or a folder that an upgrade left with only its __pycache__ would pass for a package.
sys.meta_path.insert(0, OldPaths())
