"""What a run shows: its densities and profiles, and its ring, shape and regime."""
