"""Signals, containers, terminals and other surroundings."""

import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

from book.tools.website import ROOT
from janus_lib.checks import machine

JANUS = [sys.executable, "-m", "janus_lib"]


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL])
def test_workers_leave_when_their_sweep_is_killed(tmp_path, how):
    flags = ["--seed", "0:39:40", "--t-end", "2000", "--workers", "2", "-o", "k.nc"]
    with subprocess.Popen([*JANUS, "sweep", "pde", *flags], cwd=tmp_path) as process:
        while not list(tmp_path.glob("k.nc.parts/pde-*")):
            assert process.poll() is None
            time.sleep(0.05)
        workers = psutil.Process(process.pid).children(recursive=True)
        process.send_signal(how)
    _, left = psutil.wait_procs(workers, timeout=15)
    running = [worker for worker in left if worker.status() != psutil.STATUS_ZOMBIE]
    for worker in running:
        worker.kill()
    assert len(workers) >= 2 and not running


@pytest.mark.parametrize(
    ("membership", "files", "room"),
    [
        ("0::/", {"memory.max": 2e9, "memory.current": 1.9e9}, 1e8),
        (
            "0::/",
            {"memory.max": 2e9, "memory.current": 1.9e9, "memory.stat": "inactive_file 500000000"},
            6e8,
        ),
        (
            "0::/job/step",
            {"job/memory.max": 1e9, "job/memory.current": 4e8, "job/step/memory.max": "max"},
            6e8,
        ),
        (
            "4:memory:/job",
            {"memory/job/memory.limit_in_bytes": 1e9, "memory/job/memory.usage_in_bytes": 7e8},
            3e8,
        ),
    ],
)
def test_the_room_in_a_control_group(tmp_path, monkeypatch, membership, files, room):
    for name, value in (files | {"membership": membership}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{value if isinstance(value, str) else int(value)}\n")
    monkeypatch.setattr(machine, "CGROUP", tmp_path)
    monkeypatch.setattr(machine, "MEMBERSHIP", tmp_path / "membership")
    assert machine.usable_memory() == room


def test_a_limit_is_read_with_its_suffix_or_named(monkeypatch):
    own = psutil.Process().memory_info().rss
    for text, size in (("200M", 200 * 2**20), ("0.5GiB", 2**29), ("3e8", 3e8)):
        monkeypatch.setenv("MEM_LIMIT", text)
        assert machine.usable_memory() == pytest.approx(size - own, abs=2e7)
    monkeypatch.setenv("MEM_LIMIT", "plenty")
    with pytest.warns(UserWarning, match="MEM_LIMIT=plenty is ignored"):
        machine.usable_memory()


@pytest.mark.parametrize(
    ("encoding", "line", "printed"),
    [("cp932", "run radial --nr 30 --npsi 8", b" um and"), ("gbk", "run pde --help", b"um^2/s")],
)
def test_it_prints_in_any_encoding(encoding, line, printed):
    settings = os.environ | {"PYTHONIOENCODING": encoding}
    assert printed in subprocess.check_output([*JANUS, *line.split()], env=settings)


def test_without_the_compiler_it_names_the_plain_method():
    settings = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run([*JANUS, "run", "pde"], env=settings, capture_output=True, text=True)
    assert done.returncode == 1 and "--method RK45" in done.stderr


def test_binder_keeps_its_own_front_end():
    pinned = {line.split("==")[0] for line in (ROOT / "requirements.txt").read_text().splitlines()}
    assert "jupytext" in pinned and not pinned & {"jupyterlab", "jupyter-server", "notebook"}


def test_blas_keeps_to_the_usable_cores():
    settings = {k: v for k, v in os.environ.items() if not k.endswith("_NUM_THREADS")}
    script = (
        "import numpy, janus_lib, scipy.linalg, threadpoolctl\n"
        "print({each['num_threads'] for each in threadpoolctl.threadpool_info()})"
    )
    printed = subprocess.check_output(
        [sys.executable, "-c", script], env=settings | {"CPU_LIMIT": "1"}
    )
    assert printed.strip() == b"{1}"
