"""The releases' chapters, and the examples in their manuals, still run.

Every test run replays a sample of the chapters, and the latest manual. `make releases` replays
the rest.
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
    "3c597d4": ("03-annulus", "10-true-annulus"),
}
# Later releases corrected the measures and ran more seeds. Every other number is as published.
CORRECTED = {
    "03-annulus": {
        "radius": "57 µm",
        "contrast": "2.4",
        "small_contrast": "1.6",
        "early_radius": "55 µm",
    },
    "04-rim": {"outward": "78%", "resting": "51%", "on_rim": "87%"},
    "05-convergence": {"band": "14%"},
    "06-phase-diagram": {
        "lifetimes": "95,000 s on 64² cells, 88,000 s on 96² cells, 82,000 s on 128² cells",
        "same_outcome": "93%",
        "same_regime": "84%",
        "rings": "37%",
        "kept": "27",
    },
    "07-differences": {"our_radius": "52 µm", "small_radius": "39 µm"},
    "08-verdicts": (VERDICTS := {"replicated": "15", "partly": "4", "failed": "0"}),
    "10-true-annulus": {"agent_gap": "-1%", "shortfall": "3%"},
    "11-onset": {"even": "0.97 ± 0.02", "experiment": "1.15 ± 0.03"},
    "12-polygons": {"triangle": "0.42 ± 0.07"},
    "13-size": {
        "fades": "534 ± 25",
        "fades_packing": "0.71 ± 0.04",
        "pde_fades": "480 ± 25",
        "overlap": "22%",
    },
    "index": VERDICTS
    | {"claims": "20", "grid_radius": "56.8 µm", "onset": "1.15 ± 0.03", "fades": "534 ± 25"},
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
        assert quoted(printed_by(script)) == published | CORRECTED.get(script.stem, {}), script.name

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


@pytest.mark.parametrize(
    "release",
    [*(pytest.param(each, marks=pytest.mark.slow) for each in RELEASES[:-1]), RELEASES[-1]],
    indirect=True,
)
def test_the_manuals_examples_run_unchanged(release, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for page in ("README.md", "book/manual/library.md"):
        run_python(release.folder / page, capsys)
    (tmp_path / "commands").mkdir()
    monkeypatch.chdir(tmp_path / "commands")
    run_commands(release.folder / "book/manual/command-line.md")
