"""Reads the exercises out of the chapters, so that a check runs what the reader is given."""

import dataclasses
import functools
import re

import jupytext
import numpy as np

import janus_lib as jl
from tests import ROOT

CHAPTERS = ROOT / "notebooks"
QUESTION = re.compile(r"^(\d)\. (.*)$", re.MULTILINE)


@functools.cache
def cells(chapter):
    (script,) = CHAPTERS.glob(f"{chapter}[-.]*py")
    return [cell.source for cell in jupytext.read(script).cells]


def names():
    """Such as "03.1" and "index.2"."""
    chapters = sorted(script.stem.partition("-")[0] for script in CHAPTERS.glob("*.py"))
    return [f"{c}.{number}" for c in chapters for number, _ in QUESTION.findall(cells(c)[-1])]


@dataclasses.dataclass
class Exercise:
    chapter: str
    question: str

    @classmethod
    def named(cls, name):
        chapter, number = name.split(".")
        return cls(chapter, dict(QUESTION.findall(cells(chapter)[-1]))[number])

    @property
    def code(self):
        return re.findall(r"`([^`]+)`", self.question)

    def value(self, index=0, **given):
        """Evaluate one of the question's pieces of code."""
        return eval(self.code[index], {"jl": jl, "np": np, **given})

    def setting(self, index=0):
        """A piece such as `alpha=np.pi`, as keyword arguments."""
        return eval(f"dict({self.code[index]})", {"np": np})

    def rerun(self, old, new, **given):
        """Execute the chapter's one cell that holds `old`, edited, and return its names."""
        (cell,) = (cell for cell in cells(self.chapter)[:-1] if old in cell)
        exec(cell.replace(old, new), space := {"jl": jl, "np": np, **given})
        return space
