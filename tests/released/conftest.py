import dataclasses
import functools
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests import ROOT
from tests.released import RELEASES


@dataclasses.dataclass
class Release:
    """A commit's files. Its library is in `then`, where only `run` can import it."""

    commit: str
    folder: Path

    @property
    def library(self):
        return self.folder / "then" / "janus_lib"

    def run(self, script, cwd):
        check = f"import janus_lib; assert janus_lib.__file__.startswith({str(self.library)!r})\n"
        return run(check + script, cwd, PYTHONPATH=str(self.library.parent))


def run(script, cwd, **settings):
    """What a script prints, in a process of its own."""
    command = [sys.executable, "-c", script]
    done = subprocess.run(
        command, cwd=cwd, env=os.environ | settings, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="session")
def unpack(tmp_path_factory):
    @functools.cache
    def unpack(commit):
        archive = subprocess.run(["git", "-C", ROOT, "archive", commit], capture_output=True)
        if archive.returncode:
            pytest.skip(f"this copy's git history lacks {commit}")
        release = Release(commit, tmp_path_factory.mktemp(commit))
        subprocess.run(["tar", "-x", "-C", release.folder], input=archive.stdout, check=True)
        release.library.parent.mkdir()
        (release.folder / "janus_lib").rename(release.library)
        return release

    return unpack


@pytest.fixture(params=RELEASES)
def release(request, unpack):
    return unpack(request.param)
