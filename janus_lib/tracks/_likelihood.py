"""The chance of a video under the rule, by the forward algorithm.

A particle's heading is a hidden state, which diffuses. The heading and the others' places give its
perception, and so its speed and the spread of its next step. A measured heading or activity is one
more observation of that state. Tracking errors tie each step to the last, so each state also
carries a Kalman estimate of the present error.
"""

import functools
from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy.special import ndtr

from janus_lib.model import Array, Model
from janus_lib.tracks._video import DIRECTIONS, Video

HEADINGS = 48
SPACING = 2 * np.pi / HEADINGS
ANGLES = SPACING * np.arange(HEADINGS)
COS, SIN = np.cos(ANGLES, dtype=np.float32), np.sin(ANGLES, dtype=np.float32)
AROUND, STRIDE = 2 * np.pi * np.fft.fftfreq(DIRECTIONS), DIRECTIONS // HEADINGS
EDGE = 0.7 * 2 * np.pi / DIRECTIONS
FLICKER = 0.15  # the variance of a step's swimming, over that of being all on or all off
WRONG = 0.01  # the share of logged activities and headings that may be simply wrong
LEAPS = 1e-3  # and of the steps
# A heading that is known better than the states' spacing would seem to turn in jumps.
DITHER = 0.6 * SPACING
# The bins of P/P* in which the speed is measured. The outer two have no end.
BIN_WIDTH, BINS = 0.2, 0.3 + 0.2 * np.arange(8)
RULE = ("alpha", "threshold_ratio", "softness", "blur")
OFFSETS = tuple(f"speed {index}" for index in range(len(BINS)))
DEPARTURES = (*OFFSETS, "turn", "tilt", "spin", "steering", "memory")


def _single(values: Any) -> Array:
    return np.asarray(values, np.float32)


def _circulant(columns: Array) -> Array:
    index = np.arange(columns.shape[-1])
    return columns.astype(np.float32)[..., index[:, None] - index]


def _spread(variance: Array, size: int) -> Array:
    """Matrices that blur `size` angles. They are random walks, so any variance is exact."""
    variance = variance.reshape(-1, 1) * (size / (2 * np.pi)) ** 2
    hops = np.maximum(1, 3 * variance)
    modes = (1 - variance / hops * (1 - np.cos(2 * np.pi * np.arange(size) / size))) ** hops
    return _circulant(np.maximum(np.fft.ifft(modes).real, 1e-12))


def _cone(alpha: Array, turn: Array) -> Array:
    """Matrices from a view by direction to the perception by heading, and to its change.

    The edges are a little soft, or the likelihood would favour angles that suit the directions.
    """
    offsets = [turn - AROUND + lap for lap in (-2 * np.pi, 0, 2 * np.pi)]
    cone = np.round(sum(ndtr((k + alpha) / EDGE) - ndtr((k - alpha) / EDGE) for k in offsets), 9)
    change = (np.roll(cone, 1, axis=2) - np.roll(cone, -1, axis=2)) / 2
    return _circulant(np.array([cone, change])[:, :, 0])


def log_likelihood(
    video: Video, model: Model, trials: dict[str, Array], frames: Iterable[int], blind: bool = False
) -> Array:
    """By (trial, block). If `blind`, every particle swims whatever it sees.

    Besides the model's numbers, a trial has four squares: `noise` of a place's error,
    `heading_noise` of a measured heading's, `blur` of a neighbour's direction's, and `softness` of
    the range of P/P* over which the response is averaged. It may have DEPARTURES from the rule.
    """
    forward = _Filter(video, model, trials, blind)
    total = np.zeros((len(trials["speed"]), video.block.max() + 1))
    for frame in frames:
        rows, interval = video.rows[frame], float(f"{video.intervals[frame]:.6g}")
        total[:, video.block[rows]] += np.log(forward.advance(rows, interval))
    return total


class _Filter:
    """`state` is by (trial, part, particle, heading).

    Its parts are a heading's chance, and that times the expected tracking error in x and in y.
    `doubt` is the variance of that error.
    """

    def __init__(self, video: Video, model: Model, trials: dict[str, Array], blind: bool) -> None:
        self.video, self.model, self.blind, self.departs = video, model, blind, "turn" in trials
        self.given = {name: _single(each).reshape(-1, 1, 1) for name, each in trials.items()}
        count, turning = len(trials["speed"]), trials["rotational_diffusion"]
        # Trials that differ only in their motion share their activity.
        rules = [trials.get(name, np.zeros(count)) for name in (*RULE, "turn", "tilt")]
        distinct, self.rule = np.unique(rules, axis=1, return_inverse=True)
        alpha, ratio, softness, blur, turn, tilt = distinct.reshape(6, -1, 1, 1)
        self.cone = _cone(alpha, turn) / _single(alpha * ratio)
        self.softness, self.tilt = _single(softness), _single(tilt)
        self.blur = _spread(blur, DIRECTIONS)[..., ::STRIDE].copy()
        self.half_turn = functools.lru_cache(4)(lambda time: _spread(turning * time, HEADINGS))

        flags, steps = (each[np.isfinite(each)] for each in (video.active, abs(video.step)))
        self.usual_flag = float(flags.mean()) if blind and len(flags) else 1.0
        self.leap = _single(LEAPS / (100 * np.mean(steps**2) + 1e-12) if len(steps) else 0)
        dither = np.random.default_rng(0).normal(0, DITHER, len(video.heading))
        self.heading = video.heading + dither * (video.before >= 0)
        self.fresh = np.zeros((count, 3, 1, HEADINGS), np.float32)
        self.fresh[:, 0] = 1 / HEADINGS
        self.state, self.doubt, self.rows = self.fresh, self.given["noise"], slice(0, 0)

    def advance(self, rows: slice, interval: float) -> Array:
        """The chance of what is seen of each particle, given its past."""
        self.take_up(rows)
        p, share = self.look()
        self.observe(share)
        chance = self.total()
        self.diffuse(interval)
        chance /= self.total()  # so that rounding cannot add up
        self.move(p, share, interval)
        chance *= self.total()
        if self.departs:
            self.steer(interval)
        self.diffuse(interval)
        return chance

    def total(self) -> Array:
        return self.state[:, 0].sum(axis=2, dtype=float)

    def take_up(self, rows: slice) -> None:
        before = self.video.before[rows] - self.rows.start
        before[(before < 0) | (before >= self.rows.stop - self.rows.start)] = -1
        self.state = np.concatenate([self.state, self.fresh], axis=2).take(before, axis=2)
        self.doubt = np.concatenate([self.doubt, self.given["noise"]], axis=1).take(before, axis=1)
        self.state /= self.state[:, :1].sum(axis=3, keepdims=True)
        self.rows = rows

    def look(self) -> tuple[Any, Array]:
        """P/P* by direction, and the share of the full speed by heading."""
        views, everyone = self.video.views[self.rows], _single([[[1]]])
        if self.departs:
            views = views + self.tilt * self.video.tilted[self.rows]
        elif self.blind:
            return None, everyone
        p, change = views @ self.cone
        # The response is averaged from one direction to the next, or the likelihood is rough.
        response = _single(self.model.respond(p, np.sqrt(self.softness + change**2)))
        return p, everyone if self.blind else (response @ self.blur)[self.rule]

    def observe(self, share: Array) -> None:
        heading, flag = self.heading[self.rows, None], _single(self.video.active[self.rows, None])
        if np.isfinite(heading).any():
            off = _single(np.angle(np.exp(1j * (heading - ANGLES))))
            bell = np.exp(
                np.maximum(-0.5 * off**2 / (self.given["heading_noise"] + DITHER**2), -25)
            )
            chance = WRONG + (1 - WRONG) * bell / bell.mean(axis=2, keepdims=True)
            self.state *= np.nan_to_num(chance, nan=1)[:, None]
        if np.isfinite(flag).any():
            on = WRONG + (1 - 2 * WRONG) * share * self.usual_flag
            chance = np.exp(flag * np.log(on) + (1 - flag) * np.log(1 - on))
            self.state *= np.nan_to_num(chance, nan=1)[:, None]

    def diffuse(self, interval: float) -> None:
        """For half of it, since a step goes along the heading that it has half way."""
        flat = self.state.reshape(len(self.state), -1, HEADINGS)
        self.state = (flat @ self.half_turn(interval)).reshape(self.state.shape)

    def move(self, p: Array, share: Array, interval: float) -> None:
        given, noise, step = self.given, self.given["noise"], self.video.step[self.rows, None]
        if not (clear := np.isfinite(step)).any():
            self.state[:, 1:], self.doubt = 0, noise + 0 * self.doubt
            return
        step, pace = np.where(clear, step, 0).astype(np.complex64), share
        if self.departs:
            place = (p[self.rule[0], :, ::STRIDE] - BINS[0]) / BIN_WIDTH + 0.5
            offsets = np.hstack([given[name][:, 0] for name in OFFSETS])
            pace = share + offsets[:, place.clip(0, len(BINS) - 1).astype(int)]
            step = step - given["memory"] * interval * self.video.lately[self.rows, None]
        length = given["speed"] * interval
        wander = given["rotational_diffusion"] * interval / 6 + SPACING**2 / 12  # within a step
        chance, error_x, error_y = self.state.transpose(1, 0, 2, 3)
        stride, inverse = length * (1 - wander / 2) * pace, 1 / (chance + 1e-30)
        x = step.real + error_x * inverse - stride * COS
        y = step.imag + error_y * inverse - stride * SIN
        spread = 2 * given["diffusion"] * interval + noise + self.doubt
        along = spread + FLICKER * (not self.model.response) * length**2 * abs(share * (1 - share))
        across = spread + length**2 * wander * share**2
        misfit = (x * COS + y * SIN) ** 2 / along + (y * COS - x * SIN) ** 2 / across
        bell = np.exp(-0.5 * np.minimum(misfit, 50)) / (2 * np.pi * np.sqrt(along * across))
        bell *= chance * clear
        chance *= np.where(clear, self.leap, _single(1))
        chance += bell
        bell *= noise / spread
        np.multiply(bell, x, out=error_x)
        np.multiply(bell, y, out=error_y)
        self.doubt = noise - clear * noise**2 / spread

    def steer(self, interval: float) -> None:
        views = self.video.views[self.rows]
        leftward = views @ np.sin(AROUND[:, None] - ANGLES) / (views.sum(axis=1)[:, None] + 1e-30)
        turn = (self.given["spin"] + self.given["steering"] * leftward) * interval / SPACING
        flux = self.state * _single(turn)[:, None] / 2
        self.state += np.roll(flux, 1, axis=3) - np.roll(flux, -1, axis=3)
