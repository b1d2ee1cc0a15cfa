"""`make book`: each chapter and then the site, but only those that are out of date."""

import shutil
from pathlib import Path

from book.tools import chapters, stamps, website
from janus_book.chapter import PHONE_PICTURES
from janus_book.stored._published import BUILDING


def bring_chapters_up_to_date(paths: list[Path], build: Path, validate: bool = True) -> list[Path]:
    """Execute into `build`, and return the chapters that needed it."""
    executed = build / "source" / "notebooks"

    def stamp(notebook: Path) -> stamps.Stamp:
        script = notebook.with_suffix(".py")
        pair = [(notebook, "whole"), (script, "whole"), (script, "runs")]
        return stamps.Stamp(build / "stamps" / f"{notebook.stem}.json", pair)

    def make(notebook: Path) -> None:
        # nbval cannot compare pictures, so the pages are built from a fresh execution.
        output, phone = executed / notebook.name, build / "source" / "phone" / notebook.stem
        shutil.rmtree(phone, ignore_errors=True)
        phone.mkdir(parents=True)
        with stamp(notebook).renewed(output, phone) as inputs:
            with stamps.watching(inputs) as settings:
                chapters.execute(
                    notebook,
                    output,
                    settings=settings | {PHONE_PICTURES: str(phone), BUILDING: "1"},
                )
            if validate:
                chapters.validate(notebook)
        if not validate:
            stamp(notebook).path.unlink(missing_ok=True)

    for left in executed.glob("*.ipynb"):
        if not (paths[0].parent / left.name).exists():
            left.unlink()
    stale = [notebook for notebook in paths if not stamp(notebook).holds()]
    for notebook in stale:
        chapters.check(notebook)
    # The largest first, so that no core waits long for the last.
    chapters.each(make, sorted(stale, key=lambda notebook: -notebook.stat().st_size))
    return stale


def site(build: Path) -> Path:
    """Every page holds the contents, and feeds the search, so they are built all or none."""
    source, root = build / "source", website.ROOT
    website.stage(source, website.repository())
    documented = stamps.files_in(root / "janus_lib", root / "book" / "janus_book")
    stamp = stamps.Stamp(build / "stamps" / "site", [*documented, *stamps.files_in(source)])
    if not stamp.holds():
        with stamp.renewed(build / "html"):
            website.build(source, build.parent)
    return build / "html" / "index.html"
