"""The book's own material: figure layouts, criteria, stored results and page explorers."""

import janus_lib  # noqa: F401  # which keeps this package's released names at their old paths too
