"""Every public function lists its arguments and its result, and has an example that runs."""

import doctest
import inspect
import re

import numpy as np
import pytest

import janus_lib as jl
from janus_lib import plots

PUBLIC = [getattr(jl, name) for name in jl.__all__] + [
    plots.plot,
    plots.save_figure,
    plots.save_movie,
]
FUNCTIONS = {each.__name__: each for each in PUBLIC if inspect.isfunction(each)}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_arguments_and_the_result_are_listed(name):
    text, signature = inspect.getdoc(FUNCTIONS[name]), inspect.signature(FUNCTIONS[name])
    listed = re.findall(
        r"^    (\w+): ", text.partition("Args:\n")[2].split("\n\n")[0], re.MULTILINE
    )
    assert listed == list(signature.parameters)
    assert ("Returns:" in text) == (signature.return_annotation is not None)


@pytest.mark.parametrize("name", [*FUNCTIONS, "Model"])
def test_the_example_runs_as_shown(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text, names = (
        inspect.getdoc(FUNCTIONS.get(name, jl.Model)),
        {"jl": jl, "np": np, "plots": plots},
    )
    outcome = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(text, names, name, "", 0)
    )
    assert outcome.attempted and not outcome.failed
