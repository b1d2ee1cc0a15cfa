"""Compiled code runs whatever has happened to its cache, or to the main thread."""

import subprocess
import sys

import numba
import pytest

from janus_lib.fast.compiling import kernel

DAMAGE = {
    "emptied": lambda content: b"",
    "cut short": lambda content: content[: len(content) // 2],
    "zeroed": lambda content: bytes(len(content)),
    # In a data file this is the machine code's constant, so the file would load and be wrong.
    "changed": lambda content: content.replace(b"\x78\x56\x34\x12", b"\x79\x56\x34\x12").replace(
        b".nbc", b".nbd"
    ),
}


def constant():
    return 0x12345678


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("ending", ["nbi", "nbc"])
def test_a_damaged_cache_file_is_compiled_again_and_replaced(tmp_path, monkeypatch, ending, damage):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))

    def is_cached():
        constant.__qualname__ = "constant"
        compiled = kernel(constant)
        assert compiled() == constant()
        return bool(compiled.stats.cache_hits)

    assert [is_cached(), is_cached()] == [False, True]
    (file,) = tmp_path.rglob(f"*.{ending}")
    file.write_bytes(DAMAGE[damage](file.read_bytes()))
    assert [is_cached(), is_cached()] == [False, True]


OUTLIVING = """
import threading
import janus_lib as jl

def runs(threads):
    return (
        jl.simulate_agents(n=2000, t_end=1, times=2, threads=threads),
        jl.solve_pde(nx=125, t_end=10, times=2, threads=threads),
    )

def later():
    threading.main_thread().join()
    print([one.identical(two) for one, two in zip(runs(2), runs(1))])

threading.Thread(target=later).start()
"""


def test_both_models_run_in_a_thread_that_outlives_the_main_one():
    done = subprocess.run([sys.executable, "-c", OUTLIVING], capture_output=True, text=True)
    assert done.stdout == "[True, True]\n", done.stderr
