"""Runs every benchmark, or the named ones, and records them for the book's speed page."""

import json
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from benchmarks import (
    accuracy,
    browser,
    detector,
    fitting,
    hardware,
    paper,
    reading,
    round_errors,
    rules,
    scaling,
    schemes,
    sizes,
    speed,
    stability,
)
from janus_lib.files.atomic import replacing

RECORD = Path("notebooks/results/benchmark.json")
PARTS: dict[str, Callable[[], Any]] = {
    "machine": hardware.machine,
    "start_up": speed.start_up,
    "hardware": hardware.measure,
    "small_pde": speed.small_pde,
    "large_pde": speed.large_pde,
    "agents": speed.agents,
    "sweep": speed.sweep,
    "scaling": scaling.measure,
    "swarms": scaling.swarms,
    "schemes": schemes.measure,
    "stability": stability.measure,
    "rules": rules.measure,
    "paper": paper.measure,
    "accuracy": accuracy.measure,
    "browser": browser.measure,
}
# These write their own table into the manual.
TABLES = {
    "detector": detector.write_table,
    "fitting": fitting.write_tables,
    "fitting-speed": fitting.write_speed,
    "reading": reading.write_table,
    "round": round_errors.write_table,
    "sizes": sizes.write_table,
}


def main(names: list[str]) -> None:
    known = [*PARTS, *TABLES]
    if unknown := set(names) - set(known):
        sys.exit(f"there is no benchmark {unknown.pop()!r}; there are {', '.join(known)}")
    os.environ["JANUS_PROGRESS"] = "0"
    record = json.loads(RECORD.read_text()) if RECORD.exists() else {}
    for name in names or known:
        if name in TABLES:
            TABLES[name]()
            continue
        record[name] = PARTS[name]()
        print(name, json.dumps(record[name]), flush=True)
        with replacing(RECORD, overwrite=True) as draft:
            draft.write_text(json.dumps(record, indent=1) + "\n")


if __name__ == "__main__":
    main(sys.argv[1:])
