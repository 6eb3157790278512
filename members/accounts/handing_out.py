"""The page on which staff hand out access: letters, a list for mail merge, or mail."""

from typing import Any

import segno
from django import forms
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import permission_required
from django.db.models import F, Q, QuerySet
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from members.accounts.language import languages_of
from members.actions.access import PERMISSION, code_expiry, invite, issue_codes, link_to
from members.admin.forms import MemberField
from members.admin.pages import Link, actor_of, address, page, posted
from members.channels import mail_leaves
from members.models import AccessCode, Category, Member
from members.own_record import conflict, own_number
from members.spreadsheets.writing import table_response

MOST_LETTERS = 500
LIST_COLUMNS = ("member_number", "name", "category", "email", "code", "link", "expires")


class AccessForm(forms.Form):
    member = MemberField(
        required=False, help_text=_("For one member, such as one who lost a password.")
    )
    group = forms.ChoiceField(
        label=_("Or, among active members without a password"),
        choices=(
            ("uncoded", _("Those who have no valid code")),
            ("offline", _("Those who have no valid code and no e-mail")),
            ("all", _("All of them")),
        ),
    )
    category = forms.ModelChoiceField(
        Category.objects.all(), label=_("Category"), required=False, empty_label=_("All")
    )
    way = forms.ChoiceField(
        label=_("How"),
        choices=(
            ("letters", _("Letters to print")),
            ("list", _("A list for mail merge")),
            ("mail", _("Links by e-mail")),
        ),
        help_text=_("Letters come 500 at a time. Ask again for the next ones."),
    )
    cancel_earlier = forms.BooleanField(label=_("Cancel their earlier codes"), required=False)

    def __init__(self, *args: Any, own: str | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.own = own

    def clean_member(self) -> Member | None:
        member: Member | None = self.cleaned_data["member"]
        if member and member.member_number == self.own:
            raise forms.ValidationError(conflict())
        return member

    def members(self) -> QuerySet[Member]:
        data, members = self.cleaned_data, Member.objects.select_related("category")
        if data["member"]:
            return members.filter(pk=data["member"].pk)
        members = members.filter(active=True, user=None).exclude(member_number=self.own or "")
        if data["group"] != "all":
            theirs = Q(mailed_to="") | Q(mailed_to=F("member__email"))
            valid = AccessCode.objects.filter(theirs, delivered=True, expires_at__gt=timezone.now())
            members = members.exclude(pk__in=valid.values("member"))
        if data["group"] == "offline":
            members = members.filter(email="")
        return members.filter(category=data["category"]) if data["category"] else members


@permission_required(PERMISSION, raise_exception=True)
def codes_page(request: HttpRequest) -> HttpResponseBase:
    initial = {"member": request.GET.get("member", "")}
    form = AccessForm(posted(request), initial=initial, own=own_number(actor_of(request)))
    if form.is_valid():
        if response := _hand_out(request, form):
            return response
        form.add_error(None, _("No member fits this choice."))
    active = Member.objects.filter(active=True)
    intro = _(
        "A code lets a member choose a password, once. It is shown only now. "
        "Active members with a password: %(done)s of %(all)s."
    )
    return page(
        request,
        "form",
        form=form,
        title=_("Access codes"),
        intro=intro % {"done": active.exclude(user=None).count(), "all": active.count()},
        submit=_("Hand out access codes"),
        back=Link(_("Home"), address("index")),
    )


def _hand_out(request: HttpRequest, form: AccessForm) -> HttpResponseBase | None:
    way, chosen = form.cleaned_data["way"], form.members()
    how: dict[str, Any] = {"cancel_earlier": form.cleaned_data["cancel_earlier"]}
    if way == "mail":
        if not (count := invite(members=chosen, actor=actor_of(request), **how)):
            return None
        messages.success(request, _("Links waiting to be sent: %(count)s.") % {"count": count})
        if not mail_leaves():
            messages.warning(request, _("No mail server is set, so mail reaches nobody."))
        return redirect("accounts:codes")
    if not (members := list(chosen[:MOST_LETTERS] if way == "letters" else chosen)):
        return None
    expires = timezone.localdate(code_expiry())
    pairs = zip(members, issue_codes(members=members, actor=actor_of(request), **how), strict=True)
    if way == "list":
        rows = (
            (m.member_number, m.name, m.category.code, m.email, code, link_to(code), expires)
            for m, code in pairs
        )
        return table_response("access-codes", LIST_COLUMNS, rows)
    letters = [(m, code, _picture(code), languages_of(m.language)) for m, code in pairs]
    where = settings.SITE_URL + reverse("accounts:code")
    context = {"letters": letters, "expires": expires, "address": where}
    return render(request, "accounts/letters.html", context)


def _picture(code: str) -> str:
    # Any mask scans, and trying all eight would take most of the page's time.
    return str(segno.make(link_to(code), mask=2).svg_inline(omitsize=True, svgclass="qr"))
