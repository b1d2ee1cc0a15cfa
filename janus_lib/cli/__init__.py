"""The `janus` command."""

import sys
import warnings
from collections.abc import Sequence
from typing import Any

from janus_lib.checks import SolverError
from janus_lib.cli.options import build_parser
from janus_lib.cli.terminal import spell_out_missing_symbols

MISTAKES = (ValueError, TypeError, OSError, MemoryError, ImportError, SolverError, RuntimeError)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    spell_out_missing_symbols()
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            options = build_parser().parse_args(arguments)
            return int(options.command(options) or 0)
    except KeyboardInterrupt:
        print(
            "janus: interrupted; repeat the command to go on from what was saved", file=sys.stderr
        )
        return 130
    except MISTAKES as error:
        cause = str(error)
        if isinstance(error, OSError) and error.filename:
            cause = f"{error.filename}: {error.strerror}"
        cause = cause.replace("ask to overwrite it", "pass --overwrite")
        print(f"janus: error: {' '.join(cause.split())}", file=sys.stderr)
        return 1


def _show_warning(message: Any, *_where: Any, **_how: Any) -> None:
    print(f"janus: warning: {message}", file=sys.stderr)
