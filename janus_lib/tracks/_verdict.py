"""Whether a fit is to be believed, in words. A departure counts if it is both sure and large."""

import numpy as np

from janus_lib.model import Array, Model
from janus_lib.tracks._fit import Fit
from janus_lib.tracks._likelihood import BINS, OFFSETS
from janus_lib.tracks._video import SURE, Video

MOST_OFF_SPEED = 0.15  # of the full speed
MOST_TURN = np.radians(5)
# A Newton step falls far short of these two, since the hidden headings absorb most of a fault.
MOST_TILT, MOST_MEMORY = 0.03, 0.01
MOST_TORQUE = 0.5  # of D_θ
MOST_SOFTNESS, MOST_BLUR = 0.6**2, np.radians(20) ** 2
MOST_WANDER = 0.25  # D_θ Δt
WIDEST_CONE, WIDEST_RATIO = np.radians(60), 1  # intervals; the second is a share of the ratio
TRUSTED_GAIN = 200  # in log-likelihood. With less, steps alone can favour a far-off cone.
LEAST_GAIN = 15  # by chance the rule's four numbers gain about 3
FEW = 2000  # steps or logged activities
UNFIT, UNTOLD = "The rule does not describe these tracks:", "These tracks cannot tell:"


def problems(
    video: Video,
    gain: float,
    best: dict[str, float],
    interval: dict[str, tuple[float, float]],
    departures: dict[str, Array],
) -> list[str]:
    """For a rule whose log-likelihood is `gain` above that of swimmers which see nothing."""
    if best["rotational_diffusion"] * video.usual_interval > MOST_WANDER:
        return [
            f"{UNTOLD} the frames are too far apart, for a heading wanders a long way in their "
            f"{video.usual_interval:.3g} s. Film faster."
        ]
    if gain < TRUSTED_GAIN and np.isnan(video.active).all():
        return [
            f"{UNTOLD} they hint at the rule, but too few steps bear on it. Film for longer, and "
            "take out any drift of the whole picture."
        ]
    excess = {name: abs(size) - SURE * error for name, (size, error) in departures.items()}
    speeds = [excess.get(name, 0) for name in OFFSETS]
    torque, worst = MOST_TORQUE * best["rotational_diffusion"], int(np.argmax(speeds))
    off = departures.get(OFFSETS[worst], [0])[0]
    memory, doubt = departures.get("memory", (0, 0))
    far = "more" if departures["tilt"][0] > 0 else "less"
    faults = [
        (speeds[worst] > MOST_OFF_SPEED, f"at about {BINS[worst]:.1f} times the threshold, "
         f"they move {'faster' if off > 0 else 'slower'} than it says."),
        (best["softness"] > MOST_SOFTNESS, "their speed changes only gradually with what they "
         "see. Try a model with a softer response."),
        (best["blur"] > MOST_BLUR, "their cone has no clear edge."),
        (excess["turn"] > MOST_TURN, "their cone is turned. Try a model with a misalignment."),
        (excess["tilt"] > MOST_TILT, f"distant neighbours count for {far} than it says. Try a "
         "model with another weight or vision_range, or see if some particles were never found."),
        (memory - SURE * doubt > MOST_MEMORY, "a particle's last steps foretell its next better "
         "than the rule does. The weight may be wrong, or the whole picture may drift."),
        (excess.get("steering", 0) > torque, "they steer by what they see."),
        (excess.get("spin", 0) > torque, "they swim in circles."),
    ]  # fmt: skip
    found = [f"{UNFIT} {words}" for is_so, words in faults if is_so]
    cone, ratio = (np.ptp(interval[name]) for name in ("alpha", "threshold_ratio"))
    if cone > WIDEST_CONE or ratio > WIDEST_RATIO * best["threshold_ratio"]:
        found.append(f"{UNTOLD} too many cones and thresholds fit them. Film for longer.")
    return found


def wrongly_held(held: Fit, free: Fit) -> tuple[str, ...]:
    """The values that a fit with nothing held rules out, by the whole width of its interval."""
    if free.log_likelihood - held.log_likelihood < LEAST_GAIN:
        return ()
    return tuple(
        f"{UNFIT} not with {name} held at {held._value(name):.3g}. Left free, it is {low:.3g} to "
        f"{high:.3g}."
        for name, (low, high) in free.interval.items()
        if not np.ptp(held.interval[name])
        and abs(held._value(name) - free._value(name)) > high - low
    )


def no_effect(video: Video, best: dict[str, float], speeds: tuple[float, float]) -> list[str]:
    """Why what the particles see explains nothing."""
    flags, steps = video.active[np.isfinite(video.active)], np.isfinite(video.step).sum()
    if not steps and not len(flags):
        why = "no particle is followed from one frame to the next, and no activity is logged"
        return [f"{UNTOLD} {video.left_out.get('steps', why)}."]
    lead = f"{UNTOLD} what a particle sees makes no clear difference to its swimming."
    if max(steps, len(flags)) < FEW:
        return [f"{lead} There is too little to go on, so film more frames or more particles."]
    lasts = best["rotational_diffusion"] * video.usual_interval < MOST_WANDER
    if flags.mean() > 0.02 if len(flags) else lasts and best["speed"] > np.ptp(speeds):
        return [
            f"{lead} Either they ignore one another, or all pass the threshold all the time, or "
            "the video is too short. A longer one, of a thinner crowd, would show which."
        ]
    return [
        f"{lead} None is seen to swim. Either they do not, or the threshold is out of their "
        "reach, or the frames are too far apart for a heading to last."
    ]


def notes(video: Video, model: Model) -> tuple[str, ...]:
    kinds = {"steps": video.step, "headings": video.heading, "logged activities": video.active}
    counts = {name: np.isfinite(values).sum() for name, values in kinds.items()}
    used = ", ".join(f"{count:,} {name}" for name, count in counts.items() if count) or "nothing"
    frames = f"{len(video.rows):,} frame{'s' * (len(video.rows) > 1)}"
    return (
        f"Used: {used}, in {frames}.",
        *(f"The {what} are left out, since {why}." for what, why in video.left_out.items()),
        f"Whatever is not fitted is the model's. The threshold ratio is for r0 = {model.r0:g} µm.",
    )
