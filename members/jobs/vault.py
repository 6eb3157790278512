"""A result's bytes, encrypted in pieces.

A copy of the database must give away no access code, and a row that someone wrote into it must
never be unpickled. So each piece is authenticated, together with its place.
"""

import pickle
import secrets
from collections.abc import Iterator
from typing import IO, Any

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from django.conf import settings
from django.db import connections
from django.utils.crypto import salted_hmac

from members.models.results import Result, ResultPiece

PIECE_BYTES = 1 << 20
NONCE_BYTES = 12


def _cipher() -> AESGCM:
    return AESGCM(salted_hmac("results", "", algorithm="sha256").digest())


def _lock(content: bytes, place: str) -> bytes:
    nonce = secrets.token_bytes(NONCE_BYTES)
    return nonce + _cipher().encrypt(nonce, content, place.encode())


def _unlock(stored: bytes | memoryview, place: str) -> bytes:
    content = bytes(stored)
    return _cipher().decrypt(content[:NONCE_BYTES], content[NONCE_BYTES:], place.encode())


def _place(result: Result, part: object) -> str:
    return f"{settings.RELEASE} {result.key} {result.job_id} {result.owner_id} {part}"


def keep_question(result: Result, question: object) -> None:
    result.question = _lock(pickle.dumps(question), _place(result, "question"))


def question_of(result: Result) -> Any:
    return pickle.loads(_unlock(result.question, _place(result, "question")))


def can_open(result: Result) -> bool:
    """False for what was stored under another key or by another release.

    An earlier key is never tried, since it may have been changed because it leaked.
    """
    try:
        _unlock(result.question, _place(result, "question"))
    except InvalidTag:
        return False
    return True


def forget_after_upgrade(plan: Any = (), using: str = "default", **kwargs: object) -> None:
    """A pickle fits only the code that made it, so applying any migration drops them all."""
    tables = connections[using].introspection.table_names()
    with connections[using].cursor() as cursor:
        # In SQL, since a partial `migrate` can leave these tables unlike today's models.
        for table in (ResultPiece._meta.db_table, Result._meta.db_table):
            if plan and table in tables:
                cursor.execute(f"DELETE FROM {table}")


def keep(result: Result, file: IO[bytes]) -> int:
    """Store the file, and return its size. Each piece takes the write lock only for a moment."""
    file.seek(0)
    for number, content in enumerate(iter(lambda: file.read(PIECE_BYTES), b"")):
        locked = _lock(content, _place(result, number))
        ResultPiece.objects.create(result=result, number=number, content=locked)
    return file.tell()


def pieces(result: Result) -> Iterator[bytes]:
    for number in range(-(-result.size // PIECE_BYTES)):
        yield _unlock(result.pieces.get(number=number).content, _place(result, number))


def value_of(result: Result) -> Any:
    return pickle.loads(b"".join(pieces(result)))
