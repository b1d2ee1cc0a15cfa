"""Runs independent jobs on local processes or on Dask, and survives the loss of a worker."""

import contextlib
import functools
import os
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, as_completed
from typing import Any

import psutil

Job = Callable[[], Any]
Outcomes = Iterator[tuple[int, Any]]
# One thread each, or the workers would fight over the cores.
WORKER_ENVIRONMENT = dict.fromkeys(
    ("NUMBA_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"
)


def _attempt(job: Job) -> Any:
    """A failure is returned as plain text, since an exception may not survive pickling."""
    try:
        return job()
    except Exception as error:
        return RuntimeError(f"{type(error).__name__}: {error}")


def run_jobs(jobs: dict[int, Job], workers: int, client: Any = None) -> Outcomes:
    """Yield (key, result or exception) for each job as it ends."""
    attempts: dict[int, Job] = {key: functools.partial(_attempt, job) for key, job in jobs.items()}
    if client is not None:
        yield from _on_dask(attempts, client)
    elif workers == 1:
        yield from ((key, job()) for key, job in attempts.items())
    else:
        yield from _on_processes(attempts, workers)


def _on_dask(jobs: dict[int, Job], client: Any) -> Outcomes:
    """Dask itself retries the jobs of a worker that dies."""
    import distributed

    futures = {client.submit(job, pure=False): key for key, job in jobs.items()}
    try:
        for future in distributed.as_completed(futures):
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
            yield from _until_broken(jobs, [suspect], 1)
            if jobs.pop(suspect, None):
                yield suspect, RuntimeError("its worker process died, perhaps for lack of memory")


def _leave_with(parent_id: int) -> None:
    """If the parent is killed, a worker would block for ever on a pipe that nobody reads."""

    def watch() -> None:
        with contextlib.suppress(psutil.NoSuchProcess):
            parent = psutil.Process(parent_id)
            while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _until_broken(jobs: dict[int, Job], keys: list[int], workers: int) -> Outcomes:
    """Run `keys` in a new pool, removing each from `jobs` as it ends."""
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
            if not isinstance(error, BrokenExecutor):
                key = futures.pop(future)
                del jobs[key]
                yield key, error or future.result()
    except BrokenExecutor:
        pass  # it broke while being filled: the caller starts another
    except BaseException:
        pool.shutdown(kill_workers=True)
        raise
    pool.shutdown()
