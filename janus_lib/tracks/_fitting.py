"""Finds the rule that makes a video likeliest, and how sure that is."""

import dataclasses
import functools
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import xarray as xr

from janus_lib import checks, dataset
from janus_lib.model import Array, Model, _checked_model
from janus_lib.running.progress import progress_bar
from janus_lib.tracks import _errors
from janus_lib.tracks._climbing import LIMITS, Values, climb
from janus_lib.tracks._fit import UNITS, Fit
from janus_lib.tracks._likelihood import RULE, log_likelihood
from janus_lib.tracks._verdict import LEAST_GAIN, no_effect, notes, problems, wrongly_held
from janus_lib.tracks._video import FRAMES_PER_BLOCK, Video, video_of

USUAL_PASSES, AT_ONCE = 170, 12  # trials
EXCERPT_ROWS = 8000


def fit(
    tracks: xr.Dataset,
    model: Model | None = None,
    *,
    fixed: Iterable[str] | Mapping[str, float] = (),
    progress: bool = True,
) -> Fit:
    """Find the cone, the threshold, the speed, the diffusions and the tracking noise of a video.

    It needs only positions, and no first guess. It also uses headings and activity that were
    measured, but none that the reader inferred.

    Args:
        tracks: From `read_agents`, or a run of agents.
        model: Gives what is not fitted, such as the weight, the range and r0. By default it is
            the one that the tracks record.
        fixed: Which to hold, of alpha, threshold_ratio, speed, diffusion, rotational_diffusion
            and noise: names, which are held at the model's values, or a dictionary of values.
            They are tested against a second fit, with nothing held.
        progress: Show a progress bar.

    Returns:
        A `Fit`, which is false if the rule does not describe the tracks, or they cannot tell.

    Example:
        >>> run = jl.simulate_agents(jl.Model(alpha=1.0), n=300, t_end=2000, initial="disc")
        >>> found = jl.fit(run.isel(time=[-1]))
        >>> bool(found), round(found.model.alpha, 1)
        (True, 1.0)
    """
    dataset.kind_of(tracks, "agents")
    model = dataset.model_of(tracks) if model is None else _checked_model(model)
    held = _held(fixed, model)
    model = model.replace(**{name: held[name] for name in held.keys() - {"noise"}})
    video = video_of(tracks, model)
    with progress_bar(USUAL_PASSES * (2 if held else 1), "Fitting", "passes", progress) as bar:
        free = _fitted(video, model, {}, bar)
        if not held:
            return free
        found = _fitted(video, model, held, bar)
    faults = wrongly_held(found, free)
    verdict = faults + free.problems if faults else found.problems
    return dataclasses.replace(found, problems=verdict, _landscape=free._landscape)


def _held(fixed: Any, model: Model) -> Values:
    names = [fixed] if isinstance(fixed, str) else list(fixed)
    if unknown := [name for name in names if name not in UNITS]:
        raise ValueError(f"fixed takes any of {', '.join(UNITS)}, and not {unknown[0]!r}")
    if not isinstance(fixed, Mapping):
        if "noise" in names:
            raise ValueError("a model has no noise; give its value, as in fixed={'noise': 0.15}")
        fixed = {name: getattr(model, name) for name in names}
    return {
        name: checks.real(name, fixed[name], positive=name == "threshold_ratio") for name in names
    }


def _fitted(video: Video, model: Model, held: Values, bar: Any) -> Fit:
    frames = range(len(video.rows))

    def likelihood(trials: Mapping[str, Any], frames: Any = frames, blind: bool = False) -> Array:
        table, parts = np.array(np.broadcast_arrays(*map(np.atleast_1d, trials.values()))), []
        for some in np.array_split(table, -(-table.shape[1] // AT_ONCE), axis=1):
            named = dict(zip(trials, some, strict=True))
            parts.append(log_likelihood(video, model, named, frames, blind))
            passes = some.shape[1] * len(frames) / len(video.rows)
            bar.total = max(bar.total, bar.n + passes + AT_ONCE)
            bar.update(passes)
        return np.vstack(parts)

    start, free = _rough_start(video)
    sizes = {name: start[name] for name in free if name not in held}
    start |= {name: value**2 if name == "noise" else value for name, value in held.items()}
    start |= {"diffusion": max(start["diffusion"], LIMITS["diffusion"][0])}
    # The rule has to beat swimmers that see nothing, which may also have no speed.
    blind = functools.partial(likelihood, blind=True)
    motion = {name: size for name, size in sizes.items() if name not in RULE}
    excerpt = _excerpt(video)

    def summit(likelihood: Any, at: Values, sizes: Values) -> tuple[Values, float]:
        if len(excerpt) < len(frames):
            at = climb(functools.partial(likelihood, frames=excerpt), at, sizes)
        at = climb(likelihood, at, sizes)
        return at, float(likelihood(at).sum())

    best, top = unseeing, floor = summit(blind, start, motion)
    landscape = None
    if "alpha" in free:
        start = unseeing | {"speed": start["speed"]}
        rough = _map(likelihood, video, excerpt, start, held, 9)
        start |= {str(name): float(at) for name, at in rough[rough.argmax(...)].coords.items()}
        sizes |= {name: start[name] for name in sizes.keys() & rough.dims}
        best, top = summit(likelihood, start, sizes)
        for _ in range(3):  # the ridge of cones may have a higher summit than the excerpt's
            around = _around(best, held)
            heights = likelihood(best | around).sum(axis=1)
            if heights.max() < top + 1:
                break
            start = best | {name: float(each[heights.argmax()]) for name, each in around.items()}
            best = climb(likelihood, start, sizes)
            top = float(likelihood(best).sum())
        landscape = _map(likelihood, video, excerpt, best, held, 12)
        landscape -= max(float(landscape.max()), likelihood(best, excerpt).sum())
        landscape.attrs["is_whole"] = len(excerpt) == len(frames)
    gain = top - floor
    if not (sees := gain >= LEAST_GAIN):
        best, sizes = best | {name: unseeing[name] for name in motion}, motion
    chosen = likelihood if sees else blind

    interval = _errors.intervals(chosen, video, best, sizes, landscape)
    interval |= {name: (value, value) for name, value in held.items()}
    departures = _errors.departures(chosen, video, best, sizes)
    fitted = UNITS.keys() & set(free) - held.keys()
    model = model.replace(**{name: best[name] for name in fitted - {"noise"}})
    noise = held.get("noise", best["noise"] ** 0.5 if "noise" in fitted else np.nan)
    if sees:
        found = problems(video, gain, best, interval, departures)
    else:
        found = no_effect(video, best, interval["speed"])
    speeds = _errors.speeds(model, best, departures, not sees) if video.usual_interval else None
    words = tuple(found), notes(video, model)
    return Fit(model, noise, interval, max(top, floor), *words, speeds, landscape)


def _rough_start(video: Video) -> tuple[Values, list[str]]:
    """Values of the right size, and the names of those that the video bears on."""
    start = {"alpha": 1, "threshold_ratio": 1, "softness": 0.04, "blur": 0.01}
    start |= {"heading_noise": 0.01, "noise": 1, "speed": 1, "diffusion": 1}
    free, has_step = [], np.isfinite(video.step)
    start["rotational_diffusion"] = 0.02 / (np.median(video.intervals) or 1)
    if has_step.any() or np.isfinite(video.active).any():
        free += ["alpha", "threshold_ratio", "softness", "blur"]
    if (video.before >= 0).any():
        free += ["rotational_diffusion"] + ["heading_noise"] * bool(
            np.isfinite(video.heading).any()
        )
    if has_step.any():
        length, span = np.mean(abs(video.step[has_step])) + 1e-6, video.usual_interval
        start |= {"speed": 0.7 * length / span, "diffusion": length**2 / (8 * span)}
        start["noise"] = length**2 / 16
        free += ["speed", "diffusion", "noise"]
    return start, free


def _excerpt(video: Video) -> list[int]:
    """Some stretches of a long video, which are enough to find one's way by."""
    every = min(8, -(-len(video.step) // EXCERPT_ROWS))
    return [k for k in range(len(video.rows)) if k // FRAMES_PER_BLOCK % every == 0]


def _around(at: Values, held: Values) -> dict[str, Array]:
    """Rules with other cones, and a response soft enough to forgive a rough threshold."""
    cones, ratios = np.meshgrid([0.65, 0.82, 1.2, 1.45], [0.91, 1, 1.1])
    factors = {"alpha": cones.ravel(), "threshold_ratio": ratios.ravel()}
    rules = {k: np.clip(at[k] * factors[k], *LIMITS[k]) for k in factors if k not in held}
    return rules | {"softness": np.full(cones.size, 0.02)}


def _map(
    likelihood: Any, video: Video, frames: list[int], at: Values, held: Values, fewest: int
) -> xr.DataArray:
    """The log-likelihood over cone and threshold. The less data there is, the finer it is."""
    rows = sum(video.rows[k].stop - video.rows[k].start for k in frames)
    count = int(fewest * np.clip(np.sqrt(EXCERPT_ROWS / (2 * rows)), 1, 4))
    usual = np.mean(video.views.sum(axis=1)) / np.pi or 1
    axes = {
        "alpha": np.linspace(0, np.pi, count + 1)[1:],
        "threshold_ratio": usual * np.geomspace(0.1, 2.5, count + 3),
    }
    axes |= {name: np.array([held[name]]) for name in axes.keys() & held.keys()}
    cones, ratios = np.meshgrid(*axes.values(), indexing="ij")
    cells = {"alpha": cones.ravel(), "threshold_ratio": ratios.ravel()}
    heights = likelihood(at | cells, frames).sum(axis=1).reshape(cones.shape)
    return xr.DataArray(heights, axes, list(axes))
