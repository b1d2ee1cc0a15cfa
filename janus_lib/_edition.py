"""Which library code this process runs."""

import hashlib
from pathlib import Path

_HOME = Path(__file__).parent
_SHOWS_ONLY = ("cli", "widget", "plots.py", "_ensemble_plots.py")


def _digest() -> str:
    digest = hashlib.sha256()
    for parts in sorted(path.relative_to(_HOME).parts for path in _HOME.rglob("*.py")):
        if parts[0] not in _SHOWS_ONLY and not any(part.startswith(".") for part in parts):
            digest.update(_HOME.joinpath(*parts).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


# Taken at import, since a file that is edited later is not the code that is running.
EDITION = _digest()
