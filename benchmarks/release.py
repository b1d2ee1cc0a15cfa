"""Times this checkout against an earlier commit, turn about, and prints the ratios.

    python -m benchmarks.release COMMIT [RESULT ...]

With no names it times each engine. With names it computes those of the book's results afresh.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parent.parent
SIZED = "jl.Model(diameter=4.28), n=300"
# Each call, less its length; and that length, s.
ENGINES = {
    "PDE, upwind": ("solve_pde(nx=128", 10_000),
    "PDE, muscl": ("solve_pde(nx=128, scheme='muscl'", 5000),
    "PDE, RK45": ("solve_pde(nx=32, method='RK45'", 2000),
    "PDE with a diameter, upwind": (f"solve_pde({SIZED}, nx=128", 200),
    "PDE with a diameter, muscl": (f"solve_pde({SIZED}, nx=128, scheme='muscl'", 200),
    "agents": ("simulate_agents(n=1000", 5000),
    "agents, numpy": ("simulate_agents(n=200, method='numpy'", 1000),
    "agents with a diameter": (f"simulate_agents({SIZED}", 10_000),
}
SCRIPT = """
import os
import janus_lib as jl
from janus_book.stored.results import Results
assert jl.__file__.startswith(os.getcwd()), jl.__file__
{warm_up}
start = sum(os.times()[:4])
{work}
print(sum(os.times()[:4]) - start)
"""


def core_seconds(checkout: Path, warm_up: str, work: str) -> float:
    """In a fresh process, its workers included."""
    path = os.pathsep.join([str(checkout), str(checkout / "book")])
    settings = os.environ | {"PYTHONPATH": path, "JANUS_PROGRESS": "0", "OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-c", SCRIPT.format(warm_up=warm_up, work=work)]
    return float(subprocess.check_output(command, cwd=checkout, env=settings).split()[-1])


def main(commit: str, *results: str) -> None:
    engines = {
        name: [f"jl.{call}, threads=1, t_end={t_end})" for t_end in (1, length)]
        for name, (call, length) in ENGINES.items()
    }
    compile_all = "\n".join(warm_up for warm_up, _ in engines.values())
    cases = {name: [compile_all, f"Results(recompute=True)[{name!r}]"] for name in results}
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "-C", ROOT, "archive", commit])
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        checkouts = (Path(folder).resolve(), ROOT.resolve())
        print(f"{'core-seconds':30}{commit:>9}{'now':>9}{'sooner':>9}")
        for name, code in (cases or engines).items():
            turns = [
                [core_seconds(at, *code) for at in checkouts] for _ in range(1 if cases else 3)
            ]
            then, now = map(min, zip(*turns, strict=True))
            print(f"{name:30}{then:9.2f}{now:9.2f}{then / now:8.2f}×", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:]) if len(sys.argv) > 1 else sys.exit(__doc__)
