"""What cannot fit is refused before it starts, and what cannot be trusted says so."""

import warnings

import numpy as np
import pytest

import janus_lib as jl
from janus_lib.checks import machine
from janus_lib.running import progress


@pytest.mark.parametrize(
    ("solve", "size"),
    [(jl.solve_pde, {"nx": 140, "ntheta": 4}), (jl.simulate_agents, {"n": 10_000, "dt": 0.001})],
)
def test_a_checkpoint_counts_towards_the_memory(tmp_path, monkeypatch, solve, size):
    monkeypatch.setattr(machine, "usable_memory", lambda: 6e8)
    case = size | {"t_end": 1, "times": 1001, "on_frame": lambda *_: True}
    assert solve(**case).sizes["time"] == 1
    with pytest.raises(MemoryError, match="with its checkpoints, needs"):
        solve(**case, checkpoint=tmp_path / "saved")


def test_a_perturbed_start_takes_one_mode_alone_and_refuses_a_vast_grid():
    modes = jl.stability(modes=[2, 3], nr=24, npsi=12)
    alone, among = (jl.dented(each, 2, 0.1, 8, 4) for each in (modes.sel(mode=2), modes))
    np.testing.assert_array_equal(alone, among)
    with pytest.raises(MemoryError, match="A start at 100000² × 60"):
        jl.dented(modes, 2, 0.1, 100_000, 60)


def test_the_pde_says_when_its_discs_could_not_fit():
    def solve(n):
        jl.solve_pde(jl.Model(diameter=4.28), 12, 4, 10, "disc", n=n, times=1)

    with pytest.warns(UserWarning, match=r"would cover 2\d\d% of the area"):
        solve(9000)
    with warnings.catch_warnings(action="error"):
        solve(2000)


def test_a_time_is_foretold_once_and_not_from_the_first_steps(capsys, monkeypatch):
    with progress._announced("The whole", 120):
        progress.announce("Its part", 180)
        progress.announce("A part that was enlarged", 1200)
    assert [line.split(" will")[0] for line in capsys.readouterr().err.splitlines()] == [
        "The whole",
        "A part that was enlarged",
    ]
    monkeypatch.delenv("JANUS_PROGRESS")
    with progress.progress_bar(100, "Work", "s", show=True) as bar:
        bar.update(1)
        assert "<" not in str(bar)
        bar.update(9)
        assert "<" in str(bar)
