"""The book's checks must bite."""

import re
import subprocess

import jupytext
import nbformat
import pytest
import yaml

from book.tools import chapters, website
from book.tools.chapters import ChapterError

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


def test_launch_links_name_tracked_notebooks_on_main(tmp_path):
    source, names = tmp_path / "source", []
    website.stage(source, "https://github.com/OWNER/NAME")
    (source / "notebooks").mkdir()
    for notebook in chapters.in_folder(website.ROOT / "notebooks"):
        (source / "notebooks" / notebook.name).write_bytes(notebook.read_bytes())
        names.append(f"notebooks/{notebook.name}")
    pages = website.build(source, tmp_path).parent
    tracked = subprocess.check_output(["git", "-C", website.ROOT, "ls-files"], text=True).split()
    for name in names:
        link = f"https://mybinder.org/v2/gh/OWNER/NAME/main?urlpath=lab/tree/{name}"
        assert f'href="{link}"' in (pages / name).with_suffix(".html").read_text()
        assert name in tracked


def test_the_pages_workflow_publishes_what_make_book_builds():
    workflow = yaml.safe_load((website.ROOT / ".github/workflows/pages.yml").read_text())
    build, upload = workflow["jobs"]["build"]["steps"][-2:]
    assert (build["run"], upload["with"]["path"]) == ("make book", "_build/html")


@pytest.mark.parametrize(
    "notebook", chapters.in_folder(website.ROOT / "notebooks"), ids=lambda path: path.stem
)
def test_chapters_take_a_scale_end_with_things_to_try_and_name_no_local_path(notebook):
    cells = jupytext.read(notebook).cells
    assert 2 <= cells[-1].source.count("<details>") <= 3
    (parameters,) = (c.source for c in cells if "parameters" in c.metadata.get("tags", []))
    assert parameters.startswith('scale = "paper"')
    assert (
        "site-packages" not in notebook.read_text()
        and str(website.ROOT) not in notebook.read_text()
    )


@pytest.mark.parametrize(
    "notebook", chapters.in_folder(website.ROOT / "notebooks"), ids=lambda path: path.stem
)
def test_chapters_hide_their_set_up_show_their_runs_and_use_only_plain_markdown(notebook):
    for cell in jupytext.read(notebook).cells:
        tags = set(cell.metadata.get("tags", []))
        folded = {"hide-input"} if notebook.stem == "08-verdicts" else set()
        assert not re.search(r"\{[a-z:]+\}`|:::|\$\$ \(", cell.source)
        if cell.cell_type == "code":
            assert ("@results.run" in cell.source) <= (tags - folded == {"run"})
            assert ("import " in cell.source or "parameters" in tags) <= ("remove-cell" in tags)
