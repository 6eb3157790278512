"""Import paths that a release offered, and where that code is now."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

# A module's old name, and the modules that hold its contents. It may still hold some itself.
MOVED: dict[str, tuple[str, ...]] = {
    "appeals.effect": ("results.appeal_effect",),
    "appeals.facts": ("results.facts",),
    "appeals.register": ("results.contested",),
    "differences": ("results.differences",),
    "explanation": ("results.explanation",),
    "inputs": ("results.inputs",),
    "ledger": ("models.seat_ledger",),
    "policies": ("results.policies",),
    "portal.codes": ("results.letter_codes",),
    "portal.comparison": ("results.comparison",),
    "portal.headlines": ("results.headlines",),
    "portal.reasons": ("results.reasons",),
    "portal.standing": ("results.standing",),
    "stored_rules": ("models.stored_rules",),
    "waiting": ("results.lines",),
    "wording": ("results.wording",),
}
PACKAGES = {old.rpartition(".")[0] for old in MOVED} - {""}


class OldNames:
    """Finds and loads the modules of `MOVED`, which look a missing name up in its new home."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        app, _dot, old = name.partition(".")
        if app != __package__ or not (old in MOVED or old in PACKAGES):
            return None
        found = PathFinder.find_spec(name, path)
        if found and found.origin:
            found.loader = _Loader(name, found.origin)
            return found
        return ModuleSpec(name, _Gone(name, ""), is_package=old in PACKAGES)


class _Loader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        self.run(module)
        homes = MOVED.get(self.name.partition(".")[2], ())

        def moved(name: str) -> Any:
            for home in () if name.startswith("__") else homes:
                if hasattr(found := import_module(f"{__package__}.{home}"), name):
                    return getattr(found, name)
            raise AttributeError(f"module {self.name!r} has no attribute {name!r}")

        vars(module)["__getattr__"] = moved

    def run(self, module: ModuleType) -> None:
        super().exec_module(module)


class _Gone(_Loader):
    def run(self, module: ModuleType) -> None:
        """There is no file of this name any more."""


def keep_old_names() -> None:
    sys.meta_path.insert(0, OldNames())
