"""Where in the console each kind of file belongs."""

from django.http import Http404, HttpRequest
from django.utils.translation import gettext_lazy as _

from allocation.actions.exporting import ACROSS_SEASONS
from allocation.files.kinds import KINDS, is_seasonal
from allocation.pages.seasons import season_or_404
from members.admin.pages import Link, url
from members.base.season_keys import SeasonKey, programme_in, year_in
from members.register.foundation import year_label

TITLES: dict[str, object] = {kind: resource.title for kind, resource in KINDS.items()} | {
    "results": _("Results"),
    "payments": _("Holders of a subsidy"),
    "balances": _("Balances"),
    "journal": _("Journal"),
    "resort": _("Resort requests"),
    "stays": _("Stays"),
}
LISTS = {
    "categories": "members_category",
    "programmes": "members_programme",
    "facts": "members_ownfact",
    "members": "members_member",
    "benefits": "members_benefit",
    "requests": "allocation_request",
    "pins": "allocation_pin",
    "results": "allocation_decision",
    "payments": "allocation_award",
    "balances": "allocation_openbalance",
    "resort": "allocation_request",
} | dict.fromkeys(("residences", "wishes", "stay_pins", "stays"), "allocation_residence")


def year_for(request: HttpRequest, kind: str) -> str | None:
    if kind not in TITLES:
        raise Http404
    if not is_seasonal(kind) or kind in ACROSS_SEASONS:
        return None
    return season_or_404(request.GET.get("season", "")).key


def season_query(year: SeasonKey | None) -> dict[str, SeasonKey]:
    return {"season": year} if year else {}


def list_of(kind: str, year: SeasonKey | None) -> Link:
    label = str(TITLES[kind])
    if year:
        label = f"{label} · {year_label(year_in(year), programme_in(year))}"
    if kind == "transfers":  # an accountant imports these too, and works from the batches
        return Link(label, url("allocation_batch_changelist"))
    if kind == "journal":
        return Link(label, url("allocation_openbalance_journal", **season_query(year)))
    return Link(label, url(f"{LISTS[kind]}_changelist", **season_query(year)))
