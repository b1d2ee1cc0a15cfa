"""The manual's and the README's examples run as written."""

import re
import shlex

import pytest

import janus_lib as jl
from janus_lib.cli import main
from tests import ROOT

MANUAL = ROOT / "book" / "manual"


def blocks(page, language):
    found = re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)
    assert found
    return found


def run_python(page, capsys):
    exec("\n".join(blocks(page, "python")), {})
    assert "ring of radius" in capsys.readouterr().out


def run_commands(page):
    for line in "".join(blocks(page, "bash")).splitlines():
        assert main(shlex.split(line, comments=True)[1:]) == 0, line


@pytest.mark.parametrize(
    "page",
    [ROOT / "README.md", *(MANUAL / f"{n}.md" for n in ("library", "sweeps", "rings", "tracking"))],
    ids=lambda path: path.name,
)
def test_python_examples(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    run_python(page, capsys)


def test_command_line_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_commands(MANUAL / "command-line.md")


def test_the_reference_lists_every_public_name():
    listed = re.findall(r"^\.\. auto\w+:: (\w+)", (MANUAL / "api.md").read_text(), re.MULTILINE)
    assert set(listed) >= set(jl.__all__) - {"__version__"}
