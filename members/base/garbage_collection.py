"""Fewer searches for cycles where they would find nothing."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def gc_disabled() -> Iterator[None]:
    """For work that keeps nearly all that it makes."""
    searching = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if searching:
            gc.enable()


def keep_what_is_loaded() -> None:
    """Call it once a long-lived process has started, or each full search walks every module."""
    gc.freeze()
    gc.set_threshold(20_000)
