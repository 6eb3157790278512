"""What the worker knows how to do. Modules in an app's `tasks/` register here."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from members.models import Job

Work = Callable[[Job], dict[str, Any]]


@dataclass(frozen=True)
class Handler:
    work: Work
    title: object
    permission: str  # needed to retry it


HANDLERS: dict[str, Handler] = {}
CHORES: list[Callable[[], None]] = []


def handler(kind: str, *, title: object, permission: str) -> Callable[[Work], Work]:
    """Register a job's work. It returns the job's result, or raises `Refusal` with a cause."""

    def register(work: Work) -> Work:
        HANDLERS[kind] = Handler(work, title, permission)
        return work

    return register


def chore(work: Callable[[], None]) -> Callable[[], None]:
    """Register something quick that each worker does at every heartbeat."""
    CHORES.append(work)
    return work
