"""The book's checks must bite."""

import re
import subprocess

import jupytext
import nbformat
import pytest
import yaml

from book.tools import __main__ as tools
from book.tools import building, chapters, website
from book.tools.chapters import ChapterError
from tests import ROOT

HEADER = """# ---
# jupyter:
#   jupytext:
#     formats: ipynb,py:percent
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %%
"""


def unexecuted(folder, code):
    (folder / "chapter.py").write_text(HEADER + code)
    chapters.sync(folder / "chapter.ipynb")
    return folder / "chapter.ipynb"


@pytest.fixture(scope="module")
def executed(tmp_path_factory):
    notebook = unexecuted(tmp_path_factory.mktemp("pair"), "print(6 * 7)\n")
    chapters.execute(notebook, notebook)
    return notebook


@pytest.fixture
def chapter(executed, tmp_path):
    for source in (executed, executed.with_suffix(".py")):
        (tmp_path / source.name).write_bytes(source.read_bytes())
    return tmp_path / executed.name


def test_a_sound_chapter_passes_and_a_changed_number_fails(chapter):
    chapters.check(chapter)
    chapters.validate(chapter)
    notebook = nbformat.read(chapter, 4)
    assert notebook.cells[0].outputs[0].text == "42\n"
    notebook.cells[0].outputs[0].text = "43\n"
    nbformat.write(notebook, chapter)
    with pytest.raises(ChapterError, match="failed under nbval"):
        chapters.validate(chapter)


def test_a_changed_number_in_a_sentence_fails(tmp_path):
    path = unexecuted(tmp_path, "from janus_book.chapter import say\nsay(f'It is {6 * 7}.')\n")
    chapters.execute(path, path)
    chapters.validate(path)
    path.write_text(path.read_text().replace("It is 42.", "It is 43."))
    with pytest.raises(ChapterError, match="failed under nbval"):
        chapters.validate(path)


def test_an_unexecuted_notebook_fails(chapter):
    jupytext.write(jupytext.read(chapter.with_suffix(".py")), chapter)
    with pytest.raises(ChapterError, match="has not been executed"):
        chapters.check(chapter)


def test_an_out_of_sync_pair_fails(chapter):
    chapter.with_suffix(".py").write_text(HEADER + "print(7 * 6)\n")
    with pytest.raises(ChapterError, match="out of sync"):
        chapters.check(chapter)
    chapter.with_suffix(".py").unlink()
    with pytest.raises(ChapterError, match="lacks one half"):
        chapters.check(chapter)


def test_a_failing_chapter_stops_the_build(tmp_path):
    with pytest.raises(ChapterError, match="ZeroDivisionError"):
        chapters.execute(unexecuted(tmp_path, "1 / 0\n"), tmp_path / "out" / "chapter.ipynb")


@pytest.mark.parametrize(
    ("remote", "address"),
    [
        ("git@github.com:OWNER/NAME.git", "https://github.com/OWNER/NAME"),
        ("https://token@github.com/OWNER/NAME/", "https://github.com/OWNER/NAME"),
        ("../a-local-clone", None),
    ],
)
def test_the_repository_comes_from_the_remote_or_the_setting(
    tmp_path, monkeypatch, remote, address
):
    monkeypatch.delenv("JANUS_REPOSITORY", raising=False)
    subprocess.run(["git", "init", "-q", tmp_path], check=True)
    assert website.repository(tmp_path) is None
    subprocess.run(["git", "-C", tmp_path, "remote", "add", "origin", remote], check=True)
    assert website.repository(tmp_path) == address
    monkeypatch.setenv("JANUS_REPOSITORY", "https://github.com/OWNER/OTHER")
    assert website.repository(tmp_path) == "https://github.com/OWNER/OTHER"


def test_the_pages_workflow_publishes_every_chapter_with_its_launch_link(tmp_path, monkeypatch):
    """Follows the workflow's own command, settings and folder, with the chapters' prose."""
    jobs = yaml.safe_load((ROOT / ".github/workflows/pages.yml").read_text())["jobs"]
    steps = {step.get("uses", "run").partition("@")[0]: step for step in jobs["build"]["steps"]}
    python = steps["actions/setup-python"]["with"]["python-version"]
    assert (ROOT / "runtime.txt").read_text().strip() == f"python-{python}"
    assert jobs["deploy"]["needs"] == "build"
    planned = subprocess.check_output(
        [*steps["run"]["run"].split(), "--dry-run"], cwd=ROOT, text=True
    )
    step = re.search(r"-m book\.tools (\w+)", planned)[1]
    github = {"server_url": "https://github.com", "repository": "OWNER/NAME"}
    for name, value in steps["run"]["env"].items():
        monkeypatch.setenv(
            name, re.sub(r"\$\{\{ github\.(\w+) \}\}", lambda m: github[m[1]], value)
        )

    def without_code(notebooks, build, validate):
        assert validate
        (build / "source/notebooks").mkdir(parents=True)
        for notebook in notebooks:
            prose = nbformat.read(notebook, 4)
            prose.cells = [cell for cell in prose.cells if cell.cell_type == "markdown"]
            nbformat.write(prose, build / "source/notebooks" / notebook.name)

    monkeypatch.setattr(building, "bring_chapters_up_to_date", without_code)
    monkeypatch.setattr(tools, "BUILD", tmp_path / tools.BUILD.relative_to(ROOT))
    monkeypatch.setattr("sys.argv", ["tools", step])
    tools.main()
    published = tmp_path / steps["actions/upload-pages-artifact"]["with"]["path"]
    assert (published / "index.html").exists()
    tracked = subprocess.check_output(["git", "-C", ROOT, "ls-files"], text=True).split()
    for notebook in chapters.in_folder(ROOT / "notebooks"):
        name = f"notebooks/{notebook.name}"
        link = f"https://mybinder.org/v2/gh/OWNER/NAME/main?urlpath=lab/tree/{name}"
        assert f'href="{link}"' in (published / name).with_suffix(".html").read_text()
        assert name in tracked


@pytest.mark.parametrize(
    "notebook", chapters.in_folder(ROOT / "notebooks"), ids=lambda path: path.stem
)
def test_chapters_take_a_scale_end_with_things_to_try_and_name_no_local_path(notebook):
    cells = jupytext.read(notebook).cells
    assert 2 <= cells[-1].source.count("<details>") <= 3
    (parameters,) = (c.source for c in cells if "parameters" in c.metadata.get("tags", []))
    assert parameters.startswith('scale = "paper"')
    assert "site-packages" not in notebook.read_text() and str(ROOT) not in notebook.read_text()


@pytest.mark.parametrize(
    "notebook", chapters.in_folder(ROOT / "notebooks"), ids=lambda path: path.stem
)
def test_chapters_hide_their_set_up_show_their_runs_and_use_only_plain_markdown(notebook):
    for cell in jupytext.read(notebook).cells:
        tags = set(cell.metadata.get("tags", []))
        folded = {"hide-input"} if notebook.stem == "08-verdicts" else set()
        assert not re.search(r"\{[a-z:]+\}`|:::|\$\$ \(", cell.source)
        if cell.cell_type == "code":
            assert ("@results.run" in cell.source) <= (tags - folded == {"run"})
            assert ("import " in cell.source or "parameters" in tags) <= ("remove-cell" in tags)


def test_only_a_kernel_that_never_started_gets_a_second_try(monkeypatch, tmp_path):
    no_start = (False, "RuntimeError: Kernel died before replying to kernel_info")
    outcomes = iter([no_start, (True, ""), no_start, no_start, (False, "1 / 0"), (True, "")])
    monkeypatch.setattr(chapters.forking, "run_module", lambda *_: next(outcomes))
    chapters._run("papermill", tmp_path / "a.ipynb")
    for cause in ("Kernel died", "1 / 0"):
        with pytest.raises(chapters.ChapterError, match=cause):
            chapters._run("papermill", tmp_path / "a.ipynb")
