"""The steps behind the Makefile's book, reproduce, refresh and quick."""

import argparse
import shutil
import sys
from collections.abc import Callable
from pathlib import Path

from book.tools import building, chapters, results, website

BUILD = website.ROOT / "_build"


def book(paths: list[Path], validate: bool = True) -> None:
    building.bring_chapters_up_to_date(paths, BUILD, validate)
    print(f"The book is ready. Open {building.site(BUILD).as_uri()}")


def fresh(paths: list[Path]) -> None:
    """For recomputed results, which on another processor may differ in the last digit."""
    book(paths, validate=False)


def refresh(paths: list[Path]) -> None:
    def renew(chapter: Path) -> None:
        chapters.execute(chapter, BUILD / "refresh" / chapter.name)
        shutil.copy(BUILD / "refresh" / chapter.name, chapter)
        chapter.with_suffix(".py").touch()  # Jupyter refuses a notebook newer than its script

    chapters.each(chapters.sync, paths)
    results.bring_up_to_date(BUILD / "results")
    chapters.each(renew, paths)


def quick(paths: list[Path]) -> None:
    chapters.each(lambda path: chapters.execute(path, BUILD / "quick" / path.name, "quick"), paths)


def main() -> None:
    steps: dict[str, Callable[[list[Path]], None]] = {
        "book": book,
        "fresh": fresh,
        "refresh": refresh,
        "quick": quick,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("step", choices=steps)
    parser.add_argument("chapters", nargs="*", help="names without an ending (default: all)")
    options = parser.parse_args()
    folder = website.ROOT / "notebooks"
    named = [folder / f"{name}.ipynb" for name in options.chapters]
    try:
        steps[options.step](named or chapters.in_folder(folder))
    except chapters.ChapterError as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
