"""The command line's grammar and help."""

import argparse
import os
import re
from collections.abc import Callable
from typing import Any, NoReturn

import numpy as np

from janus_lib.checks._warning import warn
from janus_lib.checks.angles import format_angle, parse_angle
from janus_lib.cli import commands
from janus_lib.dataset import __version__
from janus_lib.files.atomic import _expanded

Flags = dict[str, tuple[Callable[[str], Any], str]]


def number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise ValueError(f"{text!r} is not a number") from None


def whole(text: str) -> int:
    if text.isdecimal():  # a seed may have more digits than a float
        return int(text)
    if not number(text).is_integer():
        raise ValueError(f"{text!r} is not a whole number")
    return int(number(text))


MODEL: Flags = {
    "alpha": (parse_angle, "half-angle of the cone: pi/2 (default), 23pi/24, 90deg or radians"),
    "threshold_ratio": (number, "P*/P_c (default 1)"),
    "speed": (number, "swimming speed, µm/s (default 0.2)"),
    "diffusion": (number, "translational diffusion, µm²/s (default 0.02)"),
    "rotational_diffusion": (number, "rad²/s (default 1/110)"),
    "side": (number, "side of the arena, µm (default 250)"),
    "r0": (number, "radius in P_c, µm (default 125)"),
    "diameter": (number, "particle diameter, µm; 0 (default) is no repulsion"),
    "stiffness": (number, "of the repulsion, 1/s (default 1)"),
    "misalignment": (parse_angle, "of the cone from the heading, anticlockwise (default 0)"),
    "vision_range": (number, "how far a particle sees, µm (default inf)"),
    "weight": (str, "of a neighbour: paper (default), flat, exp=60, gauss=60 or power=0.5"),
    "response": (str, "to the view: paper (default), hill=8 or band=1..2"),
}
IN_TIME: Flags = {
    "t_end": (number, "length of the run, s (default 10000)"),
    "seed": (whole, "random seed (default 0)"),
    "times": (whole, "how many snapshots to keep"),
}
SOLVER: dict[str, Flags] = {
    "pde": {
        "nx": (whole, "cells along a side (default 64)"),
        "ntheta": (whole, "headings (default 30)"),
        "method": (str, "fast (default), RK45, RK23 or DOP853"),
        "scheme": (str, "upwind (the paper's, default) or muscl (second order)"),
        "tolerance": (number, "accuracy; smaller is slower (default 1e-4)"),
        "n": (whole, "number of particles, needed only with --diameter"),
        **IN_TIME,
    },
    "agents": {
        "n": (whole, "number of agents (default 1000)"),
        "dt": (number, "time step, s (default 0.5)"),
        "method": (str, "fast (default) or numpy"),
        "bins": (whole, "histogram bins along a side (default 128)"),
        **IN_TIME,
    },
    "radial": {
        "nr": (whole, "shells in r (default 200)"),
        "npsi": (whole, "relative headings (default 32)"),
    },
}
KINDS = {"pde": "the density equation", "agents": "particles", "radial": "the round steady state"}
ROUND_START = "a saved round state, whose branch to follow"


def whole_numbers(text: str) -> list[int]:
    return [whole(item) for item in text.split(",")]


def column_names(text: str) -> dict[str, str | None]:
    pairs = [pair.partition("=") for pair in text.split(",")]
    if not all(name for _, _, name in pairs):
        raise ValueError(f"{text!r} is not like x=PosX,heading=Phi")
    return {role.strip(): None if name == "none" else name.strip() for role, _, name in pairs}


_FILMING: Flags = {
    "size": (lambda text: whole_numbers(text.replace("x", ",")), "in pixels (default 432x378)"),
    "fps": (number, "snapshots shown each second (default 10)"),
}
READER: Flags = {
    "length_unit": (str, "um (default), nm, mm, cm, m or px"),
    "angle_unit": (str, "rad or deg"),
    "time_unit": (str, "s (default), ms, us, min, h or frame"),
    "scale": (number, "µm per unit of x and y, as for pixels"),
    "frame_interval": (number, "seconds between frame numbers"),
    "origin": (str, "where x = y = 0 is: corner or centre"),
    "columns": (column_names, "the file's names, like x=PosX,heading=Phi, or places, like x=0,y=1"),
    "heading": (str, "take headings from the velocity or the motion, or none"),
    "angle_sense": (str, "anticlockwise or clockwise, as seen on screen"),
    "layout": (str, "ids (a column of the run for each) or packed"),
    "decimal": (str, "the decimal mark, . or ,"),
    "encoding": (str, "the text encoding, if it is not found by itself"),
}


class Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(allow_abbrev=False, **settings)
        self._negative_number_matcher = re.compile(r"-(\d|\.\d|pi|π)")  # so that -pi/4 is a value

    def error(self, message: str) -> NoReturn:
        if message.startswith("unrecognized arguments") and os.path.lexists(message.split()[-1]):
            message += "; to read several files as one run, put their pattern in quotes"
        self.exit(2, f"janus: error: {message} (see {self.prog} --help)\n")


class Collect(argparse.Action):
    """Gathers the given flags into one dict, so that the defaults stay in the library."""

    def __call__(self, parser: Any, namespace: Any, values: Any, flag: Any = None) -> None:
        name, convert = self.const
        try:
            setattr(namespace, self.dest, getattr(namespace, self.dest) | {name: convert(values)})
        except ValueError as error:
            parser.error(f"{flag}: {error}")


def _listed(text: str, convert: Callable[[str], Any], name: str) -> list[Any]:
    if convert is not str and re.search(r"\d,0\d", text):
        raise ValueError(
            f"{text!r} could be one number or a list; write numbers like 10000 or 0.05"
        )
    values = [convert(item) for item in text.split(",") if item]
    thousands = name in ("n", "t_end") and re.fullmatch(r"\d{1,2},\d{3}", text)
    if thousands or (convert not in (str, whole) and re.fullmatch(r"\d,\d+", text)):
        warn(f"{text} is read as two values, {values[0]:g} and {values[1]:g}")
    return values


def several(convert: Callable[[str], Any], name: str = "") -> Callable[[str], Any]:
    """One value as it is; "a,b,c" or "first:last:count" as a list."""

    def read(text: str) -> Any:
        if ":" not in text:
            return _listed(text, convert, name) if "," in text else convert(text)
        if text.count(":") != 2 or convert is str:
            raise ValueError(f"{text!r} is not a range like first:last:count")
        first, last, count = text.split(":")
        if whole(count) < 2 and convert(first) != convert(last):
            raise ValueError(f"{text!r} needs a count of 2 or more to reach its last value")
        values = np.linspace(convert(first), convert(last), whole(count))
        # Written out and read back, so that a value equals the same one typed: 0.3, or pi/2.
        typed = [format_angle(value) if convert is parse_angle else "" for value in values]
        return [convert(t if "π" in t else f"{v:.15g}") for t, v in zip(typed, values, strict=True)]

    return read


def _add(parser: Any, heading: str, dest: str, flags: Flags, lists: bool = False) -> Any:
    group = parser.add_argument_group(heading)
    for name, (convert, text) in flags.items():
        group.add_argument(
            f"--{name.replace('_', '-')}",
            action=Collect,
            dest=dest,
            default={},
            help=text,
            const=(name, several(convert, name) if lists else convert),
            metavar=name.split("_")[-1].upper(),
        )
    return group


def _add_reader(parser: Any) -> None:
    group = _add(parser, "reading a particle table", "reading", READER)
    group.add_argument("--flip-y", action="store_true", help="y points down, as in an image")


def _add_output(parser: Any, text: str, required: bool = True, metavar: str = "FILE") -> None:
    parser.add_argument(
        "-o", "--output", type=_expanded, required=required, metavar=metavar, help=text
    )
    _add_overwrite(parser)


def _add_plot(parser: Any, of_sweeps: bool = False) -> None:
    parser.add_argument("--plot", type=_expanded, metavar="FILE", help="write a PNG, PDF or SVG")
    if of_sweeps:
        parser.add_argument(
            "--measure", help="what --plot draws of a sweep or a branch (default radius)"
        )


def _add_overwrite(parser: Any) -> None:
    parser.add_argument("--overwrite", action="store_true", help="replace files that exist")


def _add_simulation(verbs: Any, verb: str, summary: str, details: str) -> None:
    kinds = verbs.add_parser(verb, help=summary, description=details).add_subparsers(
        dest="kind", required=True
    )
    for kind, text in KINDS.items():
        parser = kinds.add_parser(kind, help=text, description=details)
        parser.set_defaults(command=getattr(commands, verb), initial=None, movie=None)
        _add_output(parser, "the NetCDF file to write", required=verb == "sweep")
        _add(parser, "the model", "model", MODEL, lists=verb == "sweep")
        _add(parser, "the solver", "settings", SOLVER[kind], lists=verb == "sweep")
        if kind == "radial":
            parser.add_argument("--initial", metavar="FILE", help=ROUND_START)
        else:
            starts = "random (default), disc" + ", uniform" * (kind == "pde")
            parser.add_argument("--initial", help=f"{starts}, or a run or particle file")
            _add_reader(parser)
        if verb == "sweep":
            parser.add_argument("--workers", type=int, help="processes (default: one a core)")
            parser.add_argument("--scheduler", metavar="ADDRESS", help="a Dask scheduler to use")
            _add_plot(parser, of_sweeps=True)
            continue
        _add_plot(parser)
        if kind != "radial":
            _add_movie(parser)


def _add_movie(parser: Any) -> None:
    parser.add_argument("--movie", type=_expanded, metavar="FILE", help="write a GIF or an MP4")
    _add(parser, "the movie", "filming", _FILMING)


def _add_continue(verbs: Any) -> None:
    details = "Go on from a saved run's end. Whatever you leave out stays as that run had it."
    parser = verbs.add_parser("continue", help="go on with a run as it was", description=details)
    parser.add_argument("file", type=_expanded, help="a saved run")
    parser.set_defaults(command=commands._continue)
    _add_output(parser, "the NetCDF file to write", required=False)
    solvers = SOLVER["radial"] | SOLVER["agents"] | SOLVER["pde"]
    for heading, dest, flags in (
        ("the model", "model", MODEL),
        ("the solver", "settings", solvers),
    ):
        unsaid = {
            k: (convert, re.sub(r" \([^(]*default[^)]*\)", "", text))
            for k, (convert, text) in flags.items()
        }
        _add(parser, heading, dest, unsaid)
    _add_plot(parser)
    _add_movie(parser)


def _add_branch(verbs: Any) -> None:
    parser = verbs.add_parser("branch", help="follow the round state through its folds")
    parser.add_argument("parameter", help="the number to change, such as threshold-ratio or alpha")
    parser.add_argument("--to", required=True, help="the value to head for")
    _add_output(parser, "the NetCDF file to write", required=False)
    _add(parser, "the model, at the start", "model", MODEL)
    grid: Flags = {
        "nr": (whole, "shells in r (default 100)"),
        "npsi": (whole, "relative headings (default 16)"),
    }
    _add(parser, "the solver", "settings", grid)
    parser.add_argument("--initial", metavar="FILE", help=ROUND_START)
    _add_plot(parser, of_sweeps=True)
    parser.set_defaults(command=commands._branch, kind="radial")


def build_parser() -> Parser:
    parser = Parser(prog="janus", description="Vision-cone swarming, after arXiv:2504.16243.")
    parser.add_argument("--version", action="version", version=f"janus_lib {__version__}")
    verbs = parser.add_subparsers(dest="verb", required=True)
    _add_simulation(
        verbs,
        "run",
        "run one case and measure its ring",
        "Run one case. With -o it checkpoints, and after an interruption the same command resumes.",
    )
    _add_simulation(
        verbs,
        "sweep",
        "run a grid of cases",
        "Give any parameter as a list (0.8,1,1.2) or a range (pi/24:pi:24, that is "
        "first:last:count) to vary it. After an interruption the same command resumes.",
    )

    _add_continue(verbs)
    stability = verbs.add_parser("stability", help="how fast the round state's perturbations grow")
    _add_output(stability, "the NetCDF file to write", required=False)
    _add(stability, "the model", "model", MODEL)
    modes: Flags = {"modes": (whole_numbers, "numbers of bumps (default 0,2,3,4,5,6)")}
    _add(stability, "the solver", "settings", modes | SOLVER["radial"])
    stability.add_argument("--initial", metavar="FILE", help=ROUND_START)
    _add_plot(stability)
    stability.set_defaults(command=commands.stability, kind="radial")

    _add_branch(verbs)

    figure = verbs.add_parser("figure", help="draw the paper's figures as PNG and PDF")
    figure.add_argument("which", choices=[*"1234567", "all"], help="the paper's figure number")
    figure.add_argument("--quick", action="store_true", help="small runs, computed now")
    _add_output(figure, "the folder to write in", metavar="DIR")
    figure.set_defaults(command=commands.figure)

    analyze = verbs.add_parser("analyze", help="measure a run, a sweep or a particle file")
    analyze.add_argument("--json", action="store_true", help="print JSON, not text")
    _add_plot(analyze, of_sweeps=True)
    _add_overwrite(analyze)
    export = verbs.add_parser("export", help="write agents as CSV or GSD")
    _add_output(export, "a name that ends in .csv or .gsd")
    fit = verbs.add_parser("fit", help="find the cone and the threshold of tracked particles")
    fit.add_argument("--json", action="store_true", help="print JSON, not text")
    _add_plot(fit)
    _add_overwrite(fit)
    _add(fit, "the tracking", "model", {"noise": (number, "error of x and y, µm, if it is known")})
    readers = {analyze: commands.analyze, export: commands.export, fit: commands._fit}
    for reader, command in readers.items():
        reader.add_argument(
            "file",
            type=_expanded,
            help="a .nc or .gsd file, a table, a LAMMPS dump, a folder, or a quoted 'dump.*.txt'",
        )
        reader.add_argument(
            "--during", nargs=2, type=number, metavar=("START", "END"), help="only these times, s"
        )
        heading = "the model; what you give is not fitted" * (reader is fit)
        _add(reader, heading or "the model, for a particle table", "model", MODEL)
        _add_reader(reader)
        reader.set_defaults(command=command)

    reproduce = verbs.add_parser("reproduce", help="recompute the stored results and compare")
    reproduce.add_argument("names", nargs="*", help="which results (default: all)")
    reproduce.add_argument("--part", help="paper, verdicts or ours: all the results of that part")
    _add_output(reproduce, "the folder for the fresh results", metavar="DIR")
    reproduce.set_defaults(command=commands.reproduce)
    return parser
