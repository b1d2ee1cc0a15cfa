"""The releases' chapters, and the examples in their manuals, still run.

Every test run replays a sample of the chapters. `make releases` replays the rest.
"""

import json
import os
import re
import subprocess
import sys

import pytest

from book.tools import chapters
from tests.book.test_manual import run_commands, run_python
from tests.released import RELEASES

SAMPLE = {
    "f6ecf7d": ("03-annulus", "04-rim", "10-true-annulus"),
    "f6521fd": ("01-model", "07-differences"),
    "3c597d4": ("03-annulus", "15-rule"),
}
PARTS = ["sample", pytest.param("rest", marks=pytest.mark.slow)]


def scripts(release, part):
    found = chapters.in_folder(release.folder / "notebooks")
    sample = [each for each in found if each.stem in SAMPLE[release.commit]]
    assert len(sample) == len(SAMPLE[release.commit]) and len(found) >= 15
    return [each.with_suffix(".py") for each in found if (each in sample) == (part == "sample")]


def printed_by(script):
    settings = os.environ | {"CPU_LIMIT": "1", "MPLBACKEND": "agg"}
    command = [sys.executable, script]
    done = subprocess.run(command, cwd=script.parent, env=settings, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def quoted(text):
    return dict(re.findall(r"^(\w+) = (.*)", text, re.MULTILINE))


@pytest.mark.parametrize("part", PARTS)
def test_the_first_chapters_print_their_published_numbers(unpack, part):
    def check(script):
        cells = json.loads(script.with_suffix(".ipynb").read_text())["cells"]
        outputs = (output for cell in cells for output in cell.get("outputs", []))
        published = quoted("".join(line for each in outputs for line in each.get("text", [])))
        assert quoted(printed_by(script)) == published, script.name

    chapters.each(check, scripts(unpack(RELEASES[0]), part))


@pytest.mark.parametrize("part", PARTS)
@pytest.mark.parametrize("release", RELEASES[1:], indirect=True)
def test_later_chapters_run(release, part):
    """They define their own runs, which may no longer be the stored ones. So the scale is quick."""

    def check(script):
        head, paper, rest = script.read_text().partition('scale = "paper"')
        script.write_text(head + paper.replace("paper", "quick") + rest)
        printed_by(script)

    chapters.each(check, scripts(release, part))


def test_the_manuals_examples_run_unchanged(release, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for page in ("README.md", "book/manual/library.md"):
        run_python(release.folder / page, capsys)
    (tmp_path / "commands").mkdir()
    monkeypatch.chdir(tmp_path / "commands")
    run_commands(release.folder / "book/manual/command-line.md")
