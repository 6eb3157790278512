"""Spares the tests a cost that comes from the depth at which pytest runs them.

Python keeps its frames in blocks of 16 KB. It asks the system for a block when a call does not fit,
and gives it back on return, so a loop at the edge of a block makes two system calls at every turn.
Pages under pytest cross several such edges, thousands of times a second.
"""

# Python doubles a block until the frame fits, so this one leaves about 500 KB free behind it.
_SLOTS = 2**16


def in_one_block(function):
    """The function, called from a frame so large that all deeper frames share its block."""

    def call(*args, **kwargs):
        return function(*args, **kwargs)

    call.__code__ = call.__code__.replace(co_stacksize=_SLOTS)
    return call
