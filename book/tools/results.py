"""The one writer of the committed results."""

import os
from pathlib import Path

import xarray as xr

from janus_book.stored._published import Published, accept
from janus_book.stored.index import COMMITTED, Entry, read_index, write_index
from janus_book.stored.reproduce import worst_difference
from janus_book.stored.results import Results
from janus_lib._cache.fingerprint import of_any_version
from janus_lib._cache.keys import result_key
from janus_lib._record import RECORD

ROUNDING = 1e-7


def _processor_seconds() -> float:
    return sum(os.times()[:4])


def _same(before: xr.Dataset, result: xr.Dataset) -> bool:
    """But for the library's version, and the last digits, which differ between processors."""
    if set(result) != set(before) or worst_difference(before, result)[0] > ROUNDING:
        return False
    result = result.copy(data={name: before[name] for name in result.data_vars})
    before, result = (
        each.assign_attrs(of_any_version(each.attrs) | {RECORD: ""}) for each in (before, result)
    )
    return before.identical(result)


def bring_up_to_date(work: Path) -> None:
    """Compute each run whose cell has changed, accept the rest, and delete those that are gone.

    A file whose values come out the same is kept, since every version stays in git.
    """
    accept()
    fresh, store, entries = Results("paper", folder=work), Published(COMMITTED), read_index()
    for name in fresh.recipes:
        key, entry = result_key(fresh.inputs(name)), entries.get(name)
        before = store.get_by_key(name, entry["filed_under"]) if entry else None
        if entry and before is not None and entry["key"] == key:
            continue
        fresh.path(name).unlink(missing_ok=True)  # so that its cost is measured
        began = _processor_seconds()
        result = fresh[name]
        seconds = round(_processor_seconds() - began)
        if entry and before is not None and _same(before, result):
            entries[name] = Entry(key=key, filed_under=entry["filed_under"], seconds=seconds)
            print(f"results: {name} is unchanged", flush=True)
        else:
            store.put(name, fresh.inputs(name), result)
            entries[name] = Entry(key=key, filed_under=key, seconds=seconds)
            print(f"results: {name} is new", flush=True)
        write_index(entries)
    entries = {name: entries[name] for name in fresh.recipes}
    write_index(entries)
    listed = {store.path_of_key(name, entry["filed_under"]) for name, entry in entries.items()}
    for path in set(COMMITTED.glob("*.nc")) - listed:
        path.unlink()
