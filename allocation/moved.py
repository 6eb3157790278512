"""Import paths that a release offered, and where that code is now."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

# A module's old name, and the modules that hold its contents. It may still hold some itself.
MOVED: dict[str, tuple[str, ...]] = {
    "actions.runs": ("actions.drafts",),
    "admin.awards": ("pages.staff.award_forms",),
    "appeals.effect": ("results.appeal_effect",),
    "appeals.facts": ("results.facts",),
    "appeals.register": ("results.contested", "actions.corrections"),
    "audit.findings": ("pages.auditor.findings", "audit.run_findings"),
    "audit.frame": ("pages.auditor.frame",),
    "audit.interventions": ("pages.auditor.interventions",),
    "audit.ranking": ("pages.auditor.ranking",),
    "audit.runs": ("pages.auditor.runs",),
    "audit.trail": ("pages.auditor.trail",),
    "audit.urls": ("pages.auditor.urls",),
    "charts": ("pages.charts",),
    "console.home": ("pages.staff.home",),
    "console.menu": ("pages.staff.menu",),
    "console.run_forms": ("pages.staff.run_forms",),
    "console.season_form": ("pages.staff.season_form",),
    "console.steps": ("pages.staff.steps",),
    "demo.people": ("management.demo.people",),
    "demo.seed": ("management.demo.seed",),
    "demo.sign_ins": ("management.demo.sign_ins",),
    "differences": ("results.differences",),
    "explanation": ("results.explanation",),
    "files.download_pages": ("pages.staff.files.download_pages",),
    "files.exporting": ("actions.exporting",),
    "files.forms": ("pages.staff.files.forms",),
    "files.importing": ("actions.importing",),
    "files.places": ("pages.staff.files.places",),
    "files.upload_pages": ("pages.staff.files.upload_pages",),
    "files.urls": ("pages.staff.files.urls",),
    "inputs": ("results.inputs",),
    "ledger": ("models.seat_ledger",),
    "policies": ("results.policies",),
    "portal.appeal_forms": ("pages.member.appeal_forms",),
    "portal.appealing": ("pages.member.appealing",),
    "portal.applying": ("pages.member.applying",),
    "portal.codes": ("results.letter_codes",),
    "portal.comparison": ("results.comparison",),
    "portal.giving_up": ("pages.member.giving_up",),
    "portal.headlines": ("results.headlines",),
    "portal.letters": ("pages.member.letters",),
    "portal.reasons": ("results.reasons",),
    "portal.standing": ("results.standing",),
    "portal.status": ("pages.member.status",),
    "portal.urls": ("pages.member.urls",),
    "portal.why": ("pages.member.why",),
    "public.home": ("pages.public.home",),
    "public.urls": ("pages.public.urls",),
    "roles": ("actions.roles",),
    "stored_rules": ("models.stored_rules",),
    "waiting": ("results.lines", "actions.lines"),
    "whatif.compare": ("pages.staff.whatif.compare",),
    "whatif.forms": ("pages.staff.whatif.forms",),
    "whatif.moves": ("pages.staff.whatif.moves",),
    "whatif.sweep": ("results.sweep",),
    "whatif.trial": ("pages.staff.whatif.trial",),
    "whatif.urls": ("pages.staff.whatif.urls",),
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
