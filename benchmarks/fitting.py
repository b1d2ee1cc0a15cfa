"""How well `jl.fit` does on videos whose truth is known. It was designed on other seeds."""

from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import janus_lib as jl
from benchmarks import videos
from benchmarks.timing import timed
from janus_book.keep import filmed

MANUAL = Path(__file__).parent.parent / "book" / "manual"
KEPT = MANUAL.parent.parent / "_build" / "fitting"  # so that it resumes; delete it to start afresh
CONES, SEEDS, NOISE = (30, 60, 90, 120, 150), range(100, 108), 0.15
OTHER_WEIGHT = "rule with the weight exp=30"
COUNTS = dict.fromkeys([*videos.IMPOSTORS, OTHER_WEIGHT], 10) | {"Brownian": 20}


def errors(degrees: float, seed: int) -> dict[str, float]:
    seed += 1000 * int(degrees)
    model = jl.Model(np.radians(degrees), np.random.default_rng(seed).uniform(0.8, 1.05))
    found = jl.fit(filmed(videos.swarm(model, seed), seed, NOISE), jl.Model())
    row = {"accepted": float(bool(found))}
    for name, (low, high) in found.interval.items():
        true, value = getattr(model, name, NOISE), getattr(found.model, name, found.noise)
        unit = 180 / np.pi if name == "alpha" else 100 / true
        row |= {f"{name} error": abs(value - true) * unit, f"{name} held": low <= true <= high}
        row |= {f"{name} reach": (high - low) / 2 * unit}
    return row


def is_fooled(kind: str, seed: int) -> bool:
    if kind == OTHER_WEIGHT:
        run = videos.swarm(jl.Model(weight="exp=30"), seed)
    else:
        run = videos.impostor(kind, seed)
    return bool(jl.fit(filmed(run, seed, NOISE), jl.Model()))


def _write(name: str, rows: list[list[object]]) -> None:
    lines = [f"| {' | '.join(map(str, row))} |" for row in rows]
    lines.insert(1, "|---" * len(rows[0]) + "|")
    (MANUAL / name).write_text("\n".join(lines) + "\n", encoding="utf-8")


def write_tables() -> None:
    fits = jl.ensemble(errors, {"degrees": CONES, "seed": SEEDS}, store=KEPT)
    rows: list[list[object]] = [
        [
            "Number",
            "Median error",
            "Worst error",
            "Median interval",
            "Intervals that hold the truth",
        ]
    ]
    for name in (str(each).removesuffix(" held") for each in fits if "held" in str(each)):
        error, unit, held = (
            fits[f"{name} error"],
            "°" if name == "alpha" else "%",
            fits[f"{name} held"],
        )
        sizes = [f"{each:.1f}{unit}" for each in (error.median(), error.max())]
        reach = f"± {fits[f'{name} reach'].median():.1f}{unit}"
        rows.append([f"`{name}`", *sizes, reach, f"{int(held.sum())} of {held.size}"])
    _write("fitting-errors.txt", rows)

    rows = [["Particles", "Videos accepted"]]
    rows.append(["the rule", f"{int(fits['accepted'].sum())} of {fits['accepted'].size}"])
    for kind, count in COUNTS.items():
        fooled = jl.ensemble(is_fooled, {"seed": range(100, 100 + count)}, kind=kind, store=KEPT)
        rows.append([kind, f"{int(fooled['value'].sum())} of {count}"])
    _write("fitting-verdicts.txt", rows)


def _cost(minutes: int) -> tuple[int, float, float, jl.Fit]:
    video = filmed(videos.swarm(jl.Model(), 100, minutes), 100)
    seconds, found = timed(lambda: jl.fit(video))
    peak = Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]
    return minutes, seconds, int(peak) / 1000, found


def write_speed() -> None:
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as fresh:
        costs = list(fresh.map(_cost, (30, 300)))
    rows: list[list[object]] = [["Minutes of video", "Seconds", "Peak memory, MB", "Cone"]]
    for minutes, seconds, memory, found in costs:
        cone = "{:.1f}° to {:.1f}°".format(*np.degrees(found.interval["alpha"]))
        rows.append([minutes, f"{seconds:.0f}", f"{memory:.0f}", cone + " (refused)" * (not found)])
    ratios = np.divide(costs[1][1:3], costs[0][1:3])
    rows.append(["ratio", *(f"{each:.1f}" for each in ratios), ""])
    _write("fitting-speed.txt", rows)
