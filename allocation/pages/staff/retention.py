"""The administrator's retention period, and the erasure that it allows."""

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import permission_required
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _

from allocation.actions.forgetting import PERMISSION, erase_former_members, set_retention
from allocation.results.former_members import past_retention, retention_years
from members.admin.forms import RecordForm
from members.admin.pages import Link, actor_of, address, form_page, posted
from members.models.retention import Retention

AT_A_TIME = 200  # few enough to read, and to erase within a page load


class RetentionForm(RecordForm):
    class Meta:
        model = Retention
        fields = ("years",)


class ErasureForm(forms.Form):
    seen = forms.JSONField(widget=forms.HiddenInput)

    def clean_seen(self) -> list[str]:
        seen = self.cleaned_data["seen"]
        return [str(number) for number in seen] if isinstance(seen, list) else []


@permission_required(PERMISSION, raise_exception=True)
def period_page(request: HttpRequest) -> HttpResponse:
    form = RetentionForm(posted(request), instance=Retention.objects.first())

    def save() -> str:
        set_retention(years=form.cleaned_data["years"], actor=actor_of(request))
        messages.success(request, _("Saved."))
        return reverse("retention")

    erase = Link(_("Erase former members"), reverse("erasure"))
    return form_page(
        request,
        form,
        save,
        title=_("Retention period"),
        intro=_(
            "The years count from when a member became inactive. After them, you can erase their "
            "name, contacts, account, bank details and attachments. Leave it empty to keep all."
        ),
        links=[erase] if retention_years() else [],
        back=Link(_("Home"), address("index")),
    )


@permission_required(PERMISSION, raise_exception=True)
def erasure_page(request: HttpRequest) -> HttpResponse:
    found = past_retention()
    due = [former for former in found if not former.obstacle]
    form = ErasureForm(posted(request), initial={"seen": [f.number for f in due[:AT_A_TIME]]})

    def erase() -> str:
        erased = erase_former_members(actor=actor_of(request), **form.cleaned_data)
        messages.success(request, _("Erased: %(count)s.") % {"count": len(erased)})
        return reverse("erasure" if len(due) > len(erased) else "retention")

    return form_page(
        request,
        form,
        erase,
        "erasure",
        title=_("Erase former members"),
        submit=_("Erase for good"),
        danger=True,
        blockers=[] if due else [_("Nobody can be erased now.")],
        due=due[:AT_A_TIME],
        later=len(due[AT_A_TIME:]),
        kept=[former for former in found if former.obstacle],
        back=Link(_("Retention period"), reverse("retention")),
    )
