from collections.abc import Iterator
from contextlib import contextmanager

from members.base.refusal import Refusal


@contextmanager
def naming(record: object) -> Iterator[None]:
    """In a change to many records, a refusal says which one stood in the way."""
    try:
        yield
    except Refusal as refusal:
        raise Refusal(f"{record}: {refusal}") from refusal
