"""From a request to a dataset: its start, its cost, the time loop, and sweeps of many."""
