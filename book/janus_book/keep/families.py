"""A released import path."""

from janus_book.keep.series import complete  # noqa: F401
from janus_book.retired.stitching import *  # noqa: F403
