"""The results that the book draws from: stored at the paper's scale, or computed live."""

import os
import shutil
from collections import ChainMap
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import xarray as xr
from platformdirs import user_cache_path

from janus_book.stored import quick
from janus_book.stored._published import Published
from janus_book.stored.cells import RETIRED, ChapterRecipes
from janus_book.stored.index import COMMITTED, INDEX, read_index
from janus_book.stored.recipe import Definition, Recipe, recipe_of
from janus_lib._cache import origins
from janus_lib._cache.fingerprint import FingerprintError
from janus_lib._cache.keys import result_key
from janus_lib._cache.store import Store
from janus_lib.checks.machine import usable_cores
from janus_lib.files.atomic import PathLike, _expanded, check_writable
from janus_lib.model import Model
from janus_lib.running.progress import _announced, bars_at_once

SCALES = ("paper", "quick")
STORED, EARLIER, COMPUTED = "stored", "from your earlier run", "computed just now"


def default_folder() -> Path:
    """JANUS_RESULTS if it is set, else a checkout's own results, else the user's cache."""
    fallback = COMMITTED if any(COMMITTED.glob("*.nc")) else user_cache_path("janus_lib")
    return _expanded(os.environ.get("JANUS_RESULTS") or fallback)


def _paper_size(paper: Any, quick: Any) -> Any:
    return paper


def _quick_size(paper: Any, quick: Any) -> Any:
    return quick


class Held(NamedTuple):
    recipe: Recipe | None  # None for a published run that another chapter defines
    result: xr.Dataset
    origin: str


class Results:
    """The chapters' results by name, such as `results["formation"]`, made on first use.

    Args:
        scale: "paper" reads the store, and computes and keeps whatever is missing from it.
            "quick" computes small versions, with the sizes in `quick.py`, and keeps nothing.
        model: Takes the place of every run's own model, and so changes every result.
        folder: Where paper-scale results are stored. The book's own folder is only ever read:
            what is missing from it is kept in your cache folder.
        recompute: Ignore the store, compute everything, and keep nothing.

    Attributes:
        size: `size(512, quick=64)` is the first value at the paper's scale, and else the second.
    """

    def __init__(
        self,
        scale: str = "paper",
        model: Model | None = None,
        folder: PathLike | None = None,
        *,
        recompute: bool = False,
    ) -> None:
        if scale not in SCALES:
            raise ValueError(f"scale must be 'paper' or 'quick', not {scale!r}")
        if not isinstance(recompute, bool):
            raise TypeError(f"recompute must be True or False, not {recompute!r}")
        self.scale, self.model, self._given_model = scale, model or Model(), model
        self.size = _paper_size if scale == "paper" else _quick_size
        folder = _expanded(default_folder() if folder is None else folder)
        is_committed = (folder / INDEX.name).exists()
        self.store = Published(folder) if is_committed else Store(folder)
        self._writable = Store(user_cache_path("janus_lib")) if is_committed else self.store
        self._uses_store = scale == "paper" and not recompute
        self._index = read_index()
        chapters: Any = ChapterRecipes(self._recipe, self.size)
        self.recipes: ChainMap[str, Recipe] = ChainMap({}, chapters)
        self._homes: dict[str, Path] = chapters.homes
        self._held: dict[str, Held] = {}
        self._lent: dict[str, tuple[xr.Dataset, xr.Dataset]] = {}  # each, and the reader's copy

    def run(self, model: Model) -> Callable[[Definition], xr.Dataset]:
        """Decorate `def name(model)` to define a run. `name` then holds its result.

        The function is called only if no result is stored for this model, this code, and all
        that the code reads. Its further arguments are its sizes, and need defaults.
        """
        if not isinstance(model, Model):
            raise TypeError("results.run takes the run's model, as in @results.run(jl.Model())")

        def define(definition: Definition) -> xr.Dataset:
            name = definition.__name__
            self.recipes[name] = self._recipe(definition, model)
            # Running the cell again undoes any change that the reader has made to its result.
            if self._lent.pop(name, None) is None:
                self._held.pop(name, None)
            held = self._fetch(name, aloud=True)
            if held.origin == EARLIER:
                print(f"{name}: loaded your earlier result of this code.")
            return self[name]

        return define

    def __getitem__(self, name: str) -> xr.Dataset:
        _, result, origin = self._fetch(name, aloud=False)
        if origin != COMPUTED:  # it can be read again, so it need not take twice the memory
            return result
        if name not in self._lent or self._lent[name][0] is not result:
            self._lent[name] = result, result.copy(deep=True)
        return self._lent[name][1]

    def inputs(self, name: str) -> list[Any]:
        """All that decides a result: its model, its code, and the solvers' defaults."""
        identity = self.recipes[name].identity
        if isinstance(identity, FingerprintError):
            raise FingerprintError(f"{name} cannot be stored: {identity}")
        return identity

    def path(self, name: str) -> Path:
        """The file in the store that holds a result, or that would."""
        paths = [self.store.path_of_key(name, key) for key in self._keys(name)]
        return next((path for path in paths if path.exists()), paths[0])

    def stored(self, name: str, store: Store | None = None) -> xr.Dataset | None:
        found = ((store or self.store).get_by_key(name, key) for key in self._keys(name))
        return next((result for result in found if result is not None), None)

    def source(self, *names: str) -> str:
        """For a caption: the runs behind it."""
        if self.scale == "quick":
            return "Computed just now, at the quick scale."
        return f"Run{'s' * (len(names) > 1)}: {', '.join(map(self._mention, names))}."

    def _mention(self, name: str) -> str:
        """A stored result leads to its cell. Any other is the reader's, and says so."""
        origin, home = (
            self._held[name].origin if name in self._held else STORED,
            self._homes.get(name),
        )
        if origin != STORED:
            return f"`{name}` ({origin})"
        return (
            f"[`{name}`]({home.stem}.ipynb#run-{name})" if home and home != RETIRED else f"`{name}`"
        )

    def _recipe(self, definition: Definition, model: Model) -> Recipe:
        entry = self._index.get(definition.__name__)
        sizes = quick.sizes_for(definition) if self.scale == "quick" else {}
        seconds = entry["seconds"] if entry else 0
        return recipe_of(definition, self._given_model or model, seconds, sizes)

    def _keys(self, name: str) -> list[str]:
        key, entry = result_key(self.inputs(name)), self._index.get(name)
        return [key, entry["filed_under"]] if entry and entry["key"] == key else [key]

    def _fetch(self, name: str, aloud: bool) -> Held:
        if name not in self.recipes:
            raise KeyError(f"there is no result {name!r}; there are {', '.join(self.recipes)}")
        held = self._held.get(name)
        if self._is_borrowed(name) and self._uses_store and isinstance(self.store, Published):
            # Not by its script, which the reader may have edited for that chapter's sake.
            if held is None:
                found = self.store.get_by_key(name, self._index[name]["filed_under"])
                held = None if found is None else Held(None, found, STORED)
            if held is not None:
                return self._held.setdefault(name, held)
        recipe = self.recipes[name]
        if held is None or held.recipe is None or held.recipe.identity != recipe.identity:
            held = self._held[name] = Held(recipe, *self._load_or_compute(name, aloud))
        elif aloud and held.origin == COMPUTED:
            print(f"{name}: already computed from this code.")
        return held

    def _is_borrowed(self, name: str) -> bool:
        """Whether it is one of the book's runs that this notebook asks for, but does not define."""
        return name in self._index and name not in self.recipes.maps[0] and not self._given_model

    def _is_edited(self, name: str) -> bool:
        published = Results()
        identity = published.recipes[name].identity
        return isinstance(identity, FingerprintError) or len(published._keys(name)) == 1

    def _load_or_compute(self, name: str, aloud: bool) -> tuple[xr.Dataset, str]:
        identity = self.recipes[name].identity
        if not self._uses_store:
            if self._is_borrowed(name) and self._is_edited(name):
                print(f"{name}: this is your edited run from {self._homes[name].stem}.")
            why = "the quick scale" if self.scale == "quick" else "recompute"
            return self._compute(name, f"{why} ignores the store", aloud), COMPUTED
        if isinstance(identity, FingerprintError):
            return self._compute(name, f"this cannot be stored ({identity})", True), COMPUTED
        for store, origin in ((self.store, STORED), (self._writable, EARLIER)):
            if (result := self.stored(name, store)) is not None:
                return result, origin
        check_writable(self._writable.path(name, identity), overwrite=True)
        work = self._writable.folder / f"unfinished-{result_key(identity)[:16]}"
        why = "nothing is stored for this code"
        result = origins.noted(lambda: self._compute(name, why, aloud, work))
        if self._writable.offer(name, identity, result):
            shutil.rmtree(work, ignore_errors=True)
        return origins.without_notes(result), COMPUTED

    def _compute(self, name: str, why: str, aloud: bool, work: Path | None = None) -> xr.Dataset:
        recipe = self.recipes[name]
        if aloud:
            print(f"{name}: {why}, so it is computed now{quick.told(recipe.inputs)}.", flush=True)
        seconds = recipe.seconds / usable_cores() * (self.scale == "paper")
        with _announced(f"At the book's own sizes, {name}", seconds), bars_at_once():
            return recipe.compute(**recipe.inputs, work=work)
