"""Many runs at once: over labelled axes, on several workers, and gathered into one dataset."""

from janus_lib.ensembles._ensemble import ensemble
from janus_lib.ensembles._sweep import sweep

__all__ = ["ensemble", "sweep"]
