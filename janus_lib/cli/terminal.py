"""Prints our few symbols on a terminal whose encoding lacks them."""

import codecs
import io
import sys

PLAIN = {"µ": "u", "μ": "u", "π": "pi", "θ": "theta", "α": "alpha", "±": "+/-", "×": "x"}
PLAIN |= {"²": "^2", "°": "deg", "–": "-", "−": "-", "…": "..."}


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    plain = "".join(PLAIN.get(sign, sign) for sign in error.object[error.start : error.end])
    return plain.encode("ascii", "backslashreplace").decode(), error.end


def spell_out_missing_symbols() -> None:
    codecs.register_error("janus", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and codecs.lookup(stream.encoding).name != "utf-8":
            stream.reconfigure(errors="janus")
