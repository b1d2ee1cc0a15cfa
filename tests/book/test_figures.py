"""Every plate can be read in the page's column on a phone."""

import pytest
from matplotlib.text import Text

from janus_book import figures
from janus_book.screens import DESKTOP
from janus_book.stored.results import Results

PHONE_COLUMN, LEAST_TYPE = 358, 9  # pixels
OURS = (
    "readings",
    "true_ring",
    "trends",
    "waiting",
    "other_rules",
    "theory",
    "theory_map",
    "tipping",
    "branch_ends",
    "conditions",
    "videos",
    "fitted_videos",
    "stalling",
    "stiffness",
    "swirl",
    "breathing",
    "shot_noise",
    "long_looks",
    "stretching",
    "lobes",
    "short_sight",
    "growth",
    "final_shapes",
    "two_shapes",
    "speckle",
    "particle_size",
)
PLATES = figures.FIGURES | {name: getattr(figures, name) for name in OURS}
PLATES["turning"] = lambda results: figures.turning(results, 0 * results["turning"]["misalignment"])


@pytest.fixture(scope="module")
def results():
    return Results()


@pytest.mark.parametrize("name", PLATES)
def test_the_smallest_type_is_legible_on_a_phone(results, name):
    plate = PLATES[name](results)
    assert plate.figure.get_figwidth() == DESKTOP
    figure = plate.narrow()
    points = min(text.get_fontsize() for text in figure.findobj(Text) if text.get_text())
    assert points / 72 * PHONE_COLUMN / figure.get_figwidth() >= LEAST_TYPE
