"""The steps behind the Makefile's book, reproduce, refresh and quick."""

import argparse
import functools
import shutil
import sys
from collections.abc import Callable
from pathlib import Path

from book.tools import chapters, results, website
from janus_book.chapter import PHONE_PICTURES

BUILD = website.ROOT / "_build"
SOURCE = BUILD / "source"


def book(paths: list[Path], validate: bool = True) -> None:
    for chapter in paths:
        chapters.check(chapter)
    shutil.rmtree(SOURCE, ignore_errors=True)
    (SOURCE / "phone").mkdir(parents=True)
    # nbval cannot compare pictures, so the pages are built from a fresh execution.
    execute = functools.partial(chapters.execute, settings={PHONE_PICTURES: str(SOURCE / "phone")})
    chapters.each(lambda path: execute(path, SOURCE / "notebooks" / path.name), paths)
    if validate:
        chapters.each(chapters.validate, paths)
    website.stage(SOURCE, website.repository())
    print(f"The book is ready. Open {website.build(SOURCE, website.ROOT).as_uri()}")


def fresh(paths: list[Path]) -> None:
    """For recomputed results, which on another processor may differ in the last digit."""
    book(paths, validate=False)


def refresh(paths: list[Path]) -> None:
    def renew(chapter: Path) -> None:
        chapters.execute(chapter, SOURCE / "notebooks" / chapter.name)
        shutil.copy(SOURCE / "notebooks" / chapter.name, chapter)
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
