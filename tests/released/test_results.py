"""The book's stored results keep the variables and the labels that a release gave them."""

import janus_lib as jl
from janus_book.stored.results import Results

# These are a picture's pixels, which each release has drawn at its own size.
PIXELS = {"x", "y", "psi"}
# The second release ran these anew, with another scheme and under other labels.
REPLACED = {"f6ecf7d": {"collapse": {"nx", "time"}, "speckle": {"case"}}}


def test_no_variable_or_label_is_lost(release):
    results, lost = Results(), {}
    paths = list((release.folder / "notebooks" / "results").glob("*.nc"))
    for path in paths:
        name = path.stem.rpartition("-")[0]
        then, now = jl.load(path), jl.load(results.path(name))
        gone = then.variables.keys() - now.variables.keys()
        axes = then.indexes.keys() - PIXELS - gone
        if gone := gone | {dim for dim in axes if not then[dim].isin(now[dim]).all()}:
            lost[name] = gone
    assert len(paths) > 20 and lost == REPLACED.get(release.commit, {})
