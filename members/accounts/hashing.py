"""How passwords are hashed."""

from django.contrib.auth.hashers import Argon2PasswordHasher, make_password
from django.contrib.auth.models import User

OLDER = "pbkdf2_sha256"


class Argon2idHasher(Argon2PasswordHasher):
    """OWASP's setting. Django's own takes 100 MiB and 8 lanes for each member at the door."""

    memory_cost = 19 * 1024
    time_cost = 2
    parallelism = 1


def even_out(username: str, password: str) -> None:
    """After a wrong password, do the kind of hash that checking it did not.

    While some accounts still have the older, slower kind, a slow refusal would tell who they are.
    """
    older = User.objects.filter(password__startswith=f"{OLDER}$")
    if older.exists():
        was_older = older.filter(username=username).exists()
        make_password(password, hasher="default" if was_older else OLDER)
