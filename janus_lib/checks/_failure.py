"""What a solver raises when it cannot go on."""

from typing import Any


class SolverError(RuntimeError):
    """The solver broke down. `run` holds everything up to the last good state."""

    def __init__(self, message: str, run: Any = None) -> None:
        super().__init__(message)
        self.run = run
