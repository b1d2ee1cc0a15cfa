"""How often the ring detector is wrong. Its bars were set on seeds from 1,000 up, not on these."""

import functools
from collections import Counter
from pathlib import Path

import numpy as np
import xarray as xr

import janus_lib as jl
from benchmarks.ensembles import NO_RING, Case, experiment
from janus_lib.checks.machine import usable_cores
from janus_lib.ensembles._workers import Job, run_jobs

TABLE = Path(__file__).parent.parent / "book" / "manual" / "detector-rates.txt"
NO_RING_SEEDS, RING_SEEDS = 1000, 100


def _measured(case: Case, seeds: range) -> xr.Dataset:
    return xr.concat([jl.measure(case(seed)) for seed in seeds], "seed")


def _ensemble(case: Case, count: int) -> xr.Dataset:
    shares = {first: range(first, first + count // 10) for first in range(0, count, count // 10)}
    jobs: dict[int, Job] = {k: functools.partial(_measured, case, v) for k, v in shares.items()}
    parts = dict(run_jobs(jobs, usable_cores()))
    for part in parts.values():
        if isinstance(part, Exception):
            raise part
    return xr.concat([parts[first] for first in shares], "seed")


def _row(name: str, measures: xr.Dataset) -> str:
    rings = [jl.Annulus.of(measures.isel(seed=index)) for index in range(measures.sizes["seed"])]
    tally = Counter("ring" if ring else ring.regime for ring in rings)
    shares = " | ".join(f"{tally[verdict] / len(rings):.1%}" for verdict in ("ring", "undecided"))
    print(row := f"| {name} | {len(rings):,} | {shares} |", flush=True)
    return row


def write_table() -> None:
    lines = ["| Case | Seeds | Ring found | Too little data |", "|---|---|---|---|"]
    lines += [_row(name, _ensemble(case, NO_RING_SEEDS)) for name, case in NO_RING.items()]
    rings = _ensemble(experiment, RING_SEEDS)
    lines += [_row("**A real ring:** 75 agents over 60,000 s", rings), ""]
    lines += [
        "| In those rings | Mean | Standard deviation over seeds | Mean stated error |",
        "|---|---|---|---|",
    ]
    for name in ("radius", "width", "contrast"):
        values = [
            np.nanmean(rings[name]),
            np.nanstd(rings[name], ddof=1),
            rings[f"{name}_error"].mean(),
        ]
        label = name if name == "contrast" else f"{name}, µm"
        lines.append(f"| {label} | {' | '.join(f'{value:.2f}' for value in values)} |")
    TABLE.write_text("\n".join(lines) + "\n", encoding="utf-8")
