"""Runs independent jobs on local processes or on Dask, and survives the loss of a worker."""

import contextlib
import os
import re
import threading
import time
import uuid
from collections.abc import Generator
from concurrent.futures import BrokenExecutor, as_completed
from typing import Any

import psutil

from janus_lib.checks._warning import warn
from janus_lib.ensembles._tasks import Job, OtherCodeError, Parcel, Seal, attempt, unpack

Outcomes = Generator[tuple[int, Any], None, None]
# One thread each, or the workers would fight over the cores.
WORKER_ENVIRONMENT = dict.fromkeys(
    ("NUMBA_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"
)
SHARED_GENERATOR = (
    "workers get copies of the random generator that this code reads, so their runs may draw the "
    "same numbers; make one from a seed within each run"
)
OTHER_CODE = (
    "the workers imported other code or values than this process holds, so their runs are done "
    "here, one at a time; to use them, save and reload your module, or restart Dask's workers"
)


def run_jobs(
    jobs: dict[int, Job],
    workers: int,
    client: Any = None,
    code: Any = None,
    own: dict[int, list[Any]] | None = None,
) -> Outcomes:
    """Yield (key, result or exception) for each job as it ends.

    `code` lists the functions and models that all the jobs use, and `own` those of each. If a
    worker's copy of them is not this process's, its job is done here instead.
    """
    here = list(jobs)
    if jobs and (client is not None or workers > 1):
        seal, here = Seal(code), []
        values = {id(value): value for each in (own or {}).values() for value in each}
        seals = {place: Seal([value]) for place, value in values.items()}
        if seal.draws or any(each.draws and callable(each.code[0]) for each in seals.values()):
            warn(SHARED_GENERATOR)
        parcels: dict[int, Job] = {
            key: Parcel(job, seal, [seals[id(value)] for value in (own or {}).get(key, [])])
            for key, job in jobs.items()
        }
        sent = _on_processes(parcels, workers) if client is None else _on_dask(parcels, client)
        with contextlib.closing(sent):
            for key, packed in sent:
                if isinstance(outcome := unpack(packed), OtherCodeError):
                    here.append(key)
                else:
                    yield key, outcome
        if here:
            warn(OTHER_CODE)
    yield from ((key, attempt(jobs[key])) for key in here)


def _on_dask(jobs: dict[int, Job], client: Any) -> Outcomes:
    """Dask retries the jobs of a worker that dies, but in the end blames all that it held."""
    from distributed import KilledWorker

    suspects = {}
    for key, outcome in _submitted(jobs, client):
        if isinstance(outcome, KilledWorker):
            suspects[key] = outcome
        else:
            yield key, outcome
    found = False
    while suspects:
        key, outcome = suspects.popitem()
        if suspects or found:  # else it is the one, and a trial would only kill more workers
            ((_, outcome),) = _submitted({key: jobs[key]}, client)
        found |= isinstance(outcome, KilledWorker)
        yield key, outcome


def _submitted(jobs: dict[int, Job], client: Any) -> Outcomes:
    import distributed

    futures = {
        client.submit(job, key=f"janus-{uuid.uuid4().hex}"): key for key, job in jobs.items()
    }
    try:
        for future in distributed.as_completed(futures, loop=client.loop):
            try:
                outcome = future.result()
            except Exception as error:
                outcome = error
            yield futures.pop(future), outcome
    finally:
        client.cancel(list(futures))


def _on_processes(jobs: dict[int, Job], workers: int) -> Outcomes:
    while jobs:
        yield from _until_broken(jobs, list(jobs), workers)
        # A worker died. Jobs start in order, so if one killed it, it is among the first left.
        for suspect in list(jobs)[:workers]:
            yield from _until_broken(jobs, [suspect], 1, blame=True)


def _death(error: BaseException) -> RuntimeError:
    """The system kills a process that takes too much memory; any other end is the job's own."""
    end = re.search(r"\{(\w+\(-?\d+\))", str(error))
    if end is None:
        return RuntimeError(f"its worker process died: {error}")
    hint = ", perhaps for lack of memory" * end[1].startswith("SIGKILL")
    return RuntimeError(f"its worker process died of {end[1]}{hint}")


def _leave_with(parent_id: int) -> None:
    """If the parent is killed, a worker would block for ever on a pipe that nobody reads."""

    def watch() -> None:
        with contextlib.suppress(psutil.NoSuchProcess):
            parent = psutil.Process(parent_id)
            while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _until_broken(
    jobs: dict[int, Job], keys: list[int], workers: int, blame: bool = False
) -> Outcomes:
    """Run `keys` in a new pool, removing each from `jobs` as it ends, or is blamed."""
    # loky, unlike multiprocessing, needs no __main__ guard and takes a notebook's functions.
    from loky import ProcessPoolExecutor

    pool = ProcessPoolExecutor(
        min(workers, len(keys)),
        initializer=_leave_with,
        initargs=(os.getpid(),),
        env=WORKER_ENVIRONMENT,
    )
    try:
        futures = {pool.submit(jobs[key]): key for key in keys}
        for future in as_completed(futures):
            error = future.exception()
            if isinstance(error, BrokenExecutor):
                if not blame:
                    continue
                error = _death(error)
            key = futures.pop(future)
            del jobs[key]
            yield key, error or future.result()
    except BrokenExecutor:
        pass  # it broke while being filled: the caller starts another
    except BaseException:
        pool.shutdown(kill_workers=True)
        raise
    pool.shutdown()
