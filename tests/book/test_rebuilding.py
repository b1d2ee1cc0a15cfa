"""A second build redoes what an edit touched, and nothing else."""

import json
import shutil

import pytest

from book.tools import building, chapters, stamps, website
from book.tools.chapters import ChapterError
from janus_book.stored import cells, index
from tests.book.test_pipeline import unexecuted

RUN = (
    '# %% [markdown]\n# Words.\n\n# %% tags=["run"]\n@results.run(1)\ndef a(model):\n    return 1\n'
)


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_a_chapter_is_redone_once_a_file_that_it_used_changes(tmp_path, monkeypatch):
    monkeypatch.setattr(stamps, "ROOT", tmp_path)
    files = {"helper.py": "GAIN = 6", "seven.txt": "7", "unused.py": "GAIN = 6"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    code = "import helper\nprint(helper.GAIN * int(open('seven.txt').read()))\n"
    notebook, build = unexecuted(tmp_path, code), tmp_path / "_build"
    chapters.execute(notebook, notebook)

    def redone():
        return building.bring_chapters_up_to_date([notebook], build)

    assert redone() == [notebook] and not redone()
    edit(tmp_path / "unused.py", "6", "5")
    assert not redone()
    stamp = stamps.Stamp(build / "stamps/chapter.json", [])
    made = build / "source/notebooks/chapter.ipynb"
    for path in (tmp_path / "helper.py", notebook, notebook.with_suffix(".py"), made):
        before = path.read_bytes()
        path.write_bytes(before + b"\n")
        assert not stamp.holds(), path
        path.write_bytes(before)
        assert stamp.holds()
    edit(tmp_path / "seven.txt", "7", "8")
    with pytest.raises(ChapterError, match="failed under nbval"):
        redone()
    assert not stamp.holds()  # a failure is never taken for done


def test_of_another_chapter_only_its_runs_and_their_results_count(tmp_path, monkeypatch):
    (script := tmp_path / "other.py").write_text(RUN)
    (entries := tmp_path / "index.json").write_text(json.dumps({"a": "one", "b": "two"}))
    monkeypatch.setattr(index, "INDEX", entries)
    monkeypatch.setattr(cells, "scripts", lambda: [script])
    stamp = stamps.Stamp(tmp_path / "stamp", [(script, "runs")])
    for path, old, new, matters in [
        (script, "Words", "Other words", False),
        (entries, "two", "three", False),
        (script, "return 1", "return 2", True),
        (entries, "one", "four", True),
    ]:
        with stamp.renewed():
            pass
        edit(path, old, new)
        assert stamp.holds() != matters


def test_an_edit_during_a_step_or_a_change_of_results_leaves_it_undone(tmp_path, monkeypatch):
    (source := tmp_path / "source").write_text("a")
    stamp = stamps.Stamp(tmp_path / "stamp", [(source, "whole")])
    with stamp.renewed():
        edit(source, "a", "b")
    assert not stamp.holds()
    with stamp.renewed():
        pass
    assert stamp.holds()
    monkeypatch.setenv("JANUS_RESULTS", str(tmp_path))
    assert not stamp.holds()


def test_the_site_is_built_again_for_a_page_a_docstring_an_address_or_a_loss(tmp_path, monkeypatch):
    def build(_source, output):
        built.append(output / "_build/html/index.html")
        built[-1].parent.mkdir(exist_ok=True)
        built[-1].write_text("pages")

    built = []
    for name in ("book/manual/page.md", "janus_lib/model.py"):
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).write_text("a")
    for name in ("_toc.yml", "_config.yml"):
        shutil.copy(website.ROOT / name, tmp_path)
    monkeypatch.setattr(website, "ROOT", tmp_path)
    monkeypatch.setattr(website, "build", build)
    changes = [
        lambda: None,
        lambda: edit(tmp_path / "book/manual/page.md", "a", "b"),
        lambda: (tmp_path / "book/manual/page.md").unlink(),
        lambda: edit(tmp_path / "janus_lib/model.py", "a", "b"),
        lambda: monkeypatch.setenv("JANUS_REPOSITORY", "https://github.com/OWNER/ANOTHER"),
        lambda: built[-1].unlink(),
    ]
    for count, change in enumerate(changes, 1):
        change()
        for _ in range(2):
            building.site(tmp_path / "_build")
            assert len(built) == count
