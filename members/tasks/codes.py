"""Access for many members at once: a list of codes, or links by mail."""

import tempfile
from functools import partial
from typing import Any

from django.contrib.auth.models import User
from django.db.models import F, Q, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from members.actions.access import PERMISSION, code_expiry, invite, link_to, new_code, store_codes
from members.base.refusal import Refusal
from members.jobs.progress import expect
from members.jobs.slow import Done, Download, Kind, slow
from members.models import AccessCode, Category, Member
from members.register.channels import mail_leaves
from members.spreadsheets.formats.writing import write_table
from members.trail.own_record import own_number

# In English these stay as they were released, since mail-merge templates refer to them.
LIST_COLUMNS = (
    pgettext_lazy("column title", "member_number"),
    pgettext_lazy("column title", "name"),
    pgettext_lazy("column title", "category"),
    pgettext_lazy("column title", "email"),
    pgettext_lazy("column title", "code"),
    pgettext_lazy("column title", "link"),
    pgettext_lazy("column title", "expires"),
)
NOBODY = _("No member fits this choice.")


def chosen_members(
    *, member: Member | None, group: str, category: Category | None, own: str | None
) -> QuerySet[Member]:
    members = Member.objects.select_related("category")
    if member:
        return members.filter(pk=member.pk)
    members = members.filter(active=True, user=None).exclude(member_number=own or "")
    if group != "all":
        theirs = Q(mailed_to="") | Q(mailed_to=F("member__email"))
        valid = AccessCode.objects.filter(theirs, delivered=True, expires_at__gt=timezone.now())
        members = members.exclude(pk__in=valid.values("member"))
    if group == "offline":
        members = members.filter(email="")
    return members.filter(category=category) if category else members


def _candidates(member: Member | None, **_more: object) -> QuerySet[Member]:
    return Member.objects.filter(pk=member.pk) if member else Member.objects.all()


@slow(Kind.ACTION, title=_("Access codes"), permission=PERMISSION, reads=_candidates)
def code_list(*, cancel_earlier: bool, actor: User, **choice: Any) -> Download:
    """The codes count, and earlier ones end, only once the list is safely made."""
    members = list(chosen_members(own=own_number(actor), **choice))
    if not members:
        raise Refusal(NOBODY)
    codes, expires = [new_code() for _member in members], timezone.localdate(code_expiry())
    rows = (
        (m.member_number, m.name, m.category.code, m.email, code, link_to(code), expires)
        for m, code in zip(members, codes, strict=True)
    )
    expect(len(members))
    file = tempfile.TemporaryFile()  # noqa: SIM115, whoever takes the download closes it
    write_table(file, [str(title) for title in LIST_COLUMNS], rows, "xlsx")
    store = partial(store_codes, members=members, codes=codes, cancel_earlier=cancel_earlier)
    return Download("access-codes", "xlsx", file, partial(store, actor=actor))


@slow(Kind.ACTION, title=_("Links by e-mail"), permission=PERMISSION, reads=_candidates)
def invitations(*, cancel_earlier: bool, actor: User, **choice: Any) -> Done:
    members = chosen_members(own=own_number(actor), **choice)
    if not (count := invite(members=members, cancel_earlier=cancel_earlier, actor=actor)):
        raise Refusal(NOBODY)
    return Done(
        reverse("accounts:codes"),
        gettext("Links waiting to be sent: %(count)s.") % {"count": count},
        "" if mail_leaves() else gettext("No mail server is set, so mail reaches nobody."),
    )
