"""A job on its way to a worker: it runs only as the code that was meant, and fails as itself."""

import dataclasses
import functools
import io
import pickle
import random
import traceback
import uuid
from collections.abc import Callable
from typing import Any

import cloudpickle
import numpy as np

from janus_lib import dataset
from janus_lib._cache.fingerprint import FingerprintError, bytecode, fingerprint
from janus_lib._cache.keys import digest
from janus_lib._cache.revisions import revisions
from janus_lib.analysis.measures import MEASURES_VERSION
from janus_lib.checks.context import set_to
from janus_lib.checks.machine import ONE_CORE

Job = Callable[[], Any]
GENERATORS = (np.random.Generator, np.random.RandomState, random.Random)
HEARD = "_janus_warnings"  # a failure's attribute: what its job warned of first
# Checked once on each worker, since a job may go on to fill a cache that its code reads.
_CONFIRMED: set[str] = set()


class OtherCodeError(RuntimeError):
    """A worker imported code, or a value that it reads, that differs from the sender's."""


def attempt(job: Job, failures: type[BaseException] = Exception) -> Any:
    """A failure is returned as plain text, since an exception may not survive pickling."""
    try:
        return job()
    except failures as error:
        failure = RuntimeError(f"{type(error).__name__}: {error}")
        vars(failure)[HEARD] = getattr(error, HEARD, [])
        failure.add_note(traceback.format_exc())
        return failure


def _identity(code: Any, skipped: list[Any]) -> str:
    try:
        described = [fingerprint(code, bytecode), revisions(None)]
    except FingerprintError:  # such code is never stored, and what can be followed is still checked
        described = fingerprint([code], bytecode, skipped=skipped)
    return digest([described, dataset.NUMERICS_VERSION, MEASURES_VERSION])


class Seal:
    """Functions and models as this process holds them. A worker imports its own afresh."""

    def __init__(self, code: Any) -> None:
        skipped: list[Any] = []
        self.code, self.identity, self.token = code, _identity(code, skipped), uuid.uuid4().hex
        self.draws = any(isinstance(each, GENERATORS) for each in skipped)

    def holds(self) -> bool:
        if self.token in _CONFIRMED or self.identity == _identity(self.code, []):
            _CONFIRMED.add(self.token)
        return self.token in _CONFIRMED


@dataclasses.dataclass
class Parcel:
    """Pickles and unpickles its own job, since a pool takes a failure in either for a crash."""

    job: Job
    seal: Seal
    own: list[Seal] = dataclasses.field(default_factory=list)

    def __call__(self) -> Any:
        with set_to(ONE_CORE, True):
            is_meant = all(seal.holds() for seal in (self.seal, *self.own))
            return self.job() if is_meant else OtherCodeError()

    def __reduce__(self) -> tuple[Any, ...]:
        packed = attempt(lambda: _dumps((self.job, self.seal, self.own)))
        return functools.partial, (_deliver if isinstance(packed, bytes) else _pack, packed)


class _Pickler(cloudpickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        """cloudpickle sends a cached function by name, which a script's or a notebook's lacks."""
        if isinstance(value, functools._lru_cache_wrapper):
            is_importable = value.__module__ != "__main__" and "<" not in value.__qualname__
            if not is_importable:
                return _cached, (value.__wrapped__, value.cache_parameters())
        return super().reducer_override(value)


def _cached(function: Callable[..., Any], settings: dict[str, Any]) -> Any:
    return functools.lru_cache(**settings)(function)


def _dumps(value: Any) -> bytes:
    _Pickler(file := io.BytesIO()).dump(value)
    return file.getvalue()


def _pack(value: Any) -> bytes:
    packed = attempt(lambda: _dumps(value))
    return packed if isinstance(packed, bytes) else pickle.dumps(packed)


def unpack(packed: Any) -> Any:
    return attempt(lambda: pickle.loads(packed)) if isinstance(packed, bytes) else packed


def _deliver(packed: bytes) -> bytes:
    """On a worker, where even `sys.exit` ends only the job."""
    return _pack(attempt(lambda: Parcel(*pickle.loads(packed))(), BaseException))
