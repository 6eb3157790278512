"""A member's history across programmes, as staff read it."""

from collections.abc import Iterable

from allocation.results.history import years_kept_by
from members.models import Member
from members.models.programme import programme_names
from members.register.foundation import year_label


def _kept(member: Member, codes: Iterable[str]) -> list[tuple[int, str]]:
    return [(year, code) for code in codes for year in years_kept_by(member.pk, programme=code)]


def kept_labels(member: Member) -> list[str]:
    """The seasons that count only because the member keeps their money, the latest first."""
    names = programme_names()
    return [year_label(*each, names) for each in sorted(_kept(member, names), reverse=True)]


def history_labels(member: Member) -> list[str]:
    """Every benefit, recorded or kept, the earliest first."""
    recorded = member.benefits.values_list("year", "programme")
    names = programme_names()
    return [year_label(*each, names) for each in sorted([*recorded, *_kept(member, names)])]
