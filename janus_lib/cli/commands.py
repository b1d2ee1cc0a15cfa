"""What each command does. Every output path is checked before any work starts."""

import contextlib
import functools
import json
import math
import shutil
import warnings
from argparse import Namespace
from collections import Counter
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

import janus_lib as jl
from janus_lib._record import ASSUMED, common, read
from janus_lib.checks._warning import warn
from janus_lib.dataset import kind_of
from janus_lib.files.atomic import _expanded, check_writable
from janus_lib.files.netcdf import is_netcdf
from janus_lib.running._branch import summary
from janus_lib.running._previous import warn_of_fallback
from janus_lib.running._stability import verdict
from janus_lib.running.resuming import until_saved
from janus_lib.running.simulate import SOLVERS
from janus_lib.running.starts import NAMED
from janus_lib.tracks._fit import UNITS
from janus_lib.tracks._reading import read_with_changes

PICTURES = (".png", ".pdf", ".svg")


def _check_outputs(options: Namespace) -> None:
    paths = []
    for name, endings in (("output", None), ("plot", PICTURES), ("movie", (".gif", ".mp4"))):
        if path := getattr(options, name, None):
            if endings and path.suffix.lower() not in endings:
                raise ValueError(f"--{name} {path} must end in {' or '.join(endings)}")
            paths.append(check_writable(path, options.overwrite).resolve())
    if getattr(options, "measure", None) and not options.plot:
        _refuse_flags(["measure"], "it chooses what --plot draws")
    if not getattr(options, "movie", None):
        _refuse_flags(getattr(options, "filming", []), "there is no --movie")
    else:
        from janus_lib import plots  # matplotlib is slow to import

        plots._movie_writer(options.movie, options.filming.get("fps", 10))
        plots._movie_inches(options.filming.get("size", (432, 378)))
    if len(set(paths)) < len(paths):
        raise ValueError("two outputs have the same name")


def _refuse_flags(names: Iterable[str], why: str) -> None:
    if flags := [f"--{name.replace('_', '-')}" for name in names]:
        raise ValueError(f"{' and '.join(flags)} cannot be used: {why}")


def _reading(options: Namespace) -> dict[str, Any]:
    return options.reading | ({"flip_y": True} if options.flip_y else {})


def _is_saved_run(path: Path) -> bool:
    return not path.is_dir() and (path.suffix == ".nc" or (path.exists() and is_netcdf(path)))


def _open(path: Path, options: Namespace, model: dict[str, float]) -> xr.Dataset:
    """Flags of the model change only their own parameter of the one that a file records."""
    if _is_saved_run(path):
        _refuse_flags(_reading(options), f"{path} is a saved run, not a particle table")
        return jl.load(path)
    return read_with_changes(path, model, **_reading(options))


def _open_file(options: Namespace) -> xr.Dataset:
    if _is_saved_run(options.file):
        _refuse_flags(options.model, f"{options.file} is a saved run, and has its own model")
    run = _open(options.file, options, options.model)
    return jl.during(run, *options.during) if options.during else run


def _start(options: Namespace, model: dict[str, Any]) -> dict[str, Any]:
    if options.kind == "radial":
        return {"initial": jl.load(options.initial)} if options.initial else {}
    if options.initial not in (None, *NAMED):
        return {"initial": _open(_expanded(options.initial), options, model)}
    _refuse_flags(_reading(options), "--initial names no particle table")
    return {"initial": options.initial} if options.initial else {}


def _beside(output: Path, ending: str) -> Path:
    return output.with_name(output.name + ending)


def _draw(run: xr.Dataset, options: Namespace) -> None:
    movie = getattr(options, "movie", None)
    if options.plot or movie:
        from janus_lib import plots  # matplotlib is slow to import

        if options.plot:
            figure = plots.plot(run, measure=getattr(options, "measure", None))
            plots.save_figure(figure, options.plot, options.overwrite)
        if movie:
            plots.save_movie(run, movie, options.overwrite, **options.filming)


def run(options: Namespace) -> None:
    model = jl.Model(**options.model)
    if "stiffness" in options.model and not model.diameter:
        warn("--stiffness has no effect without --diameter")
    _check_outputs(options)
    settings = options.settings | _start(options, options.model)
    warn_of_fallback(settings.get("initial"), model, options.model)
    _solve(functools.partial(SOLVERS[options.kind], model), options.kind, settings, options)


def _continue(options: Namespace) -> None:
    _check_outputs(options)
    kind = kind_of(earlier := jl.load(options.file), *SOLVERS)
    if kind == "radial" and options.movie:
        _refuse_flags(["movie"], "a steady state has no snapshots")
    _solve(
        functools.partial(jl.continue_run, earlier), kind, options.model | options.settings, options
    )


def _solve(
    solver: Callable[..., xr.Dataset], kind: str, settings: dict[str, Any], options: Namespace
) -> None:
    if options.output and kind != "radial":
        settings["checkpoint"] = _beside(options.output, ".checkpoint")
    if options.movie:
        settings.setdefault("times", 101)
    try:
        with until_saved():
            result = solver(**settings)
            if options.output:
                jl.save(result, options.output, overwrite=options.overwrite)
    except OSError as error:
        if "checkpoint" not in settings or not settings["checkpoint"].exists():
            raise
        again = f"The run is kept in {settings['checkpoint']}: mend this, and repeat the command"
        raise OSError(f"{error}. {again}") from error
    except jl.SolverError as error:
        if error.run is None or not options.output:
            raise
        kept = options.output.with_suffix(".last-good.nc")
        jl.save(error.run, kept, overwrite=options.overwrite)
        raise jl.SolverError(f"{error}, in {kept}") from error
    print(jl.annulus(result))
    if result.attrs["misalignment"]:
        print(f"angular velocity {jl.angular_velocity(result):.3g} rad/s")
    _draw(result, options)


def stability(options: Namespace) -> None:
    _study(jl.stability, options)


def _branch(options: Namespace) -> None:
    name = options.parameter.replace("-", "_")
    try:
        to = (jl.parse_angle if name == "alpha" else float)(options.to)
    except ValueError:
        raise ValueError(f"--to {options.to} is not a value of {name}") from None
    _study(functools.partial(jl.follow_branch, parameter=name, to=to), options)


def _study(solver: Callable[..., xr.Dataset], options: Namespace) -> None:
    _check_outputs(options)
    model, settings = jl.Model(**options.model), options.settings | _start(options, options.model)
    warn_of_fallback(settings.get("initial"), model, options.model)
    result = solver(model, **settings)
    if options.output:
        jl.save(result, options.output, overwrite=options.overwrite)
    print(_STUDIES[result.attrs["kind"]][1](result))
    _draw(result, options)


def _stability_text(result: xr.Dataset) -> str:
    lines = [verdict(result), "mode  growth per 1,000 s  period, s"]
    for mode in result["mode"].data:
        dent = result.sel(mode=mode)
        rate = f"{1e3 * dent['growth_rate']:+.3f} ± {1e3 * dent['growth_rate_error']:.3f}"
        period = f"{2 * np.pi / dent['frequency']:,.0f}" if dent["frequency"] else "none"
        rate, period = ("unknown", "") if dent["growth_rate"].isnull() else (rate, period)
        lines.append(f"{mode:4}  {rate:>18}  {period:>9}")
    return "\n".join(lines)


def _branch_text(result: xr.Dataset) -> str:
    shown = [result.attrs["parameter"], "radius", "contrast", "active_fraction", "haze"]
    table = result[shown].to_dataframe()
    kinds = [result["fold"], result["stable"], result["resolved"]]
    table["state"] = np.select(kinds, ["fold", "stable", "unstable"], "unknown")
    return f"{summary(result)}\n{table.round(3).to_string(na_rep='none')}"


_STUDIES = {"stability": ("mode", _stability_text), "branch": ("step", _branch_text)}


def sweep(options: Namespace) -> int:
    given = options.model | options.settings
    grid = {name: value for name, value in given.items() if isinstance(value, list)}
    if not grid:
        raise ValueError("nothing varies: give a list, like --threshold-ratio 0.8,1,1.2")
    _check_outputs(options)
    fixed = {name: value for name, value in given.items() if name not in grid}
    fixed |= _start(options, {name: fixed[name] for name in options.model if name in fixed})
    parts = _beside(options.output, ".parts")
    with _dask_client(options.scheduler) as client:
        result = jl.sweep(
            options.kind, grid, store=parts, workers=options.workers, client=client, **fixed
        )
    jl.save(result, options.output, overwrite=options.overwrite)
    print(_sweep_text(result))
    _draw(result, options)
    if (result["error"] != "").any():
        return 1  # the finished runs stay in `parts`, so a repeat tries only the failed ones
    shutil.rmtree(parts, ignore_errors=True)
    return 0


def _dask_client(address: str | None) -> Any:
    if address is None:
        return contextlib.nullcontext()
    try:
        from distributed import Client
    except ImportError as error:
        raise ImportError("--scheduler needs Dask: install the 'dask' extra") from error
    return Client(address, timeout=10)


def _rows(result: xr.Dataset, dims: tuple[Any, ...]) -> list[dict[str, Any]]:
    names = [name for name in result.data_vars if result[name].dims == dims]
    return result[names].to_dataframe(list(dims)).reset_index().to_dict("records")


def _sweep_text(result: xr.Dataset) -> str:
    if "regime" not in result:
        return f"{result['error'].size} runs"
    regimes, counts = np.unique(result["regime"], return_counts=True)
    listed = ", ".join(f"{count} {name}" for name, count in zip(regimes, counts, strict=True))
    cases = [
        dict(zip(result["error"].dims, at, strict=True)) for at in np.ndindex(result["error"].shape)
    ]
    rings = (jl.Annulus.of(result.isel(case)) for case in cases if "wall_mass" in result)
    doubts = Counter(doubt.partition(",")[0] for ring in rings for doubt in ring.doubts)
    return f"{len(cases)} runs: {listed}" + "".join(f"; {n} {why}" for why, n in doubts.items())


def _jsonable(row: dict[str, Any]) -> dict[str, Any]:
    return {k: None if isinstance(v, float) and not math.isfinite(v) else v for k, v in row.items()}


def analyze(options: Namespace) -> None:
    _check_outputs(options)
    result = _open_file(options)
    kind = kind_of(result, "pde", "agents", "radial", "sweep", *_STUDIES)
    for raised in read(result)[0].get("warnings", []):
        for line in (raised or "").splitlines():
            warn(f"when this was made: {line}")
    if kind in _STUDIES:
        along, as_text = _STUDIES[kind]
        rows = [_jsonable(row) for row in _rows(result, (along,))]
        print(json.dumps(rows, indent=2) if options.json else as_text(result))
        return _draw(result, options)
    if kind == "sweep" and "error" in result:
        _draw(result, options)
        rows = [_jsonable(row) for row in _rows(result, result["error"].dims)]
        print(json.dumps(rows, indent=2) if options.json else _sweep_text(result))
        return
    measures, (x, y) = jl.measure(result), jl.centre_of_mass(result)
    ring = jl.Annulus.of(measures)
    values: dict[str, Any] = {"kind": result.attrs["kind"], "found": ring.found}
    if "agent" in result.sizes:
        values |= {"agents": result.sizes["agent"], "frames": result.sizes["time"]}
    values |= {name: float(value) for name, value in measures.items()}  # type: ignore[misc]
    values |= {name: value for name, value in vars(ring).items() if name != "attrs"}
    values |= {"centre_x": x, "centre_y": y}
    # A file may not show it, and nobody asked for a guess from the model's speed.
    with contextlib.suppress(ValueError, UserWarning), warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        values["angular_velocity"] = jl.angular_velocity(result)
    _draw(result, options)
    if options.json:
        print(json.dumps(_jsonable(values) | {"record": _jsonable(common(result))}, indent=2))
        return
    print(ring)
    for name, value in _jsonable(values).items():
        if name not in ("found", "reason", "doubts") and value is not None:
            unit = " µm" if name.startswith(("radius", "width", "gyration", "centre")) else ""
            unit += " rad/s" * (name == "angular_velocity")
            print(f"  {name:15} {f'{value:.4g}{unit}' if isinstance(value, float) else value}")


def _fit(options: Namespace) -> int:
    _check_outputs(options)
    changes = {name: value for name, value in options.model.items() if name != "noise"}
    tracks = _open(options.file, options, changes)
    tracks = jl.during(tracks, *options.during) if options.during else tracks
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ASSUMED)  # the reader has said so
        model = jl.model_of(tracks, **changes)
    held = {name: value for name, value in options.model.items() if name in UNITS}
    found = jl.fit(tracks, model, fixed=held)
    if options.json:
        values: dict[str, Any] = {
            "fits": bool(found),
            "problems": found.problems,
            "notes": found.notes,
        }
        for name, (low, high) in found.interval.items():
            values[name] = _jsonable({"value": found._value(name), "low": low, "high": high})
        print(json.dumps(values, indent=2))
    else:
        print(found)
    if options.plot:
        from janus_lib import plots  # matplotlib is slow to import

        plots.save_figure(found.plot(), options.plot, options.overwrite)
    return 0 if found else 3


def export(options: Namespace) -> None:
    _check_outputs(options)
    result = _open_file(options)
    jl.export_agents(result, options.output, overwrite=options.overwrite)


def figure(options: Namespace) -> None:
    from janus_book.figures import FIGURES
    from janus_book.stored.results import Results
    from janus_lib.plots import save_figure

    results = Results("quick" if options.quick else "paper")
    chosen = {name: draw for name, draw in FIGURES.items() if options.which in ("all", name[0])}
    files = {
        name: [
            check_writable(options.output / f"figure-{name}.{ending}", options.overwrite)
            for ending in ("png", "pdf")
        ]
        for name in chosen
    }
    for name, draw in chosen.items():
        drawn = draw(results).figure
        for path in files[name]:
            save_figure(drawn, path, options.overwrite)
            print(path)


def reproduce(options: Namespace) -> int:
    from janus_book.stored.reproduce import recompute, results_of

    part = [] if options.part is None else results_of(options.part)
    names = list(dict.fromkeys([*options.names, *part]))
    return 0 if recompute(options.output, names, options.overwrite) else 1
