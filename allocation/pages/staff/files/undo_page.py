from typing import Any

from django import forms
from django.contrib.auth.decorators import permission_required
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from allocation.actions.register.undoing import file_entry, latest_import
from allocation.pages.staff.files.places import list_of
from allocation.pages.staff.files.upload_pages import UNDO_PERMISSION, importers
from allocation.tasks.register import undo, undo_check
from members.admin.pages import actor_of, posted
from members.admin.results import slow_form_page
from members.jobs.asking import part


class UndoForm(forms.Form):
    seen = forms.IntegerField(widget=forms.HiddenInput)


@importers
@permission_required(UNDO_PERMISSION, raise_exception=True)
def undo_page(request: HttpRequest) -> HttpResponse:
    actor, imported = actor_of(request), latest_import()
    form = UndoForm(posted(request), initial={"seen": imported and imported.pk})
    back = list_of(imported.kind, imported.season_key) if imported else list_of("members", None)
    title = _("Take back the latest import")

    def context() -> dict[str, Any]:
        own = {"template": "undo", "title": title, "submit": title, "danger": True, "back": back}
        if not imported:
            return own | {"blockers": [_("There is no import to take back.")]}
        entry, check = file_entry(imported), part(undo_check, actor, seen=imported.pk, actor=actor)
        facts = {name: new for name, (_old, new) in entry.changes.items()}
        about = {"entry": entry, "counts": facts, "subtitle": facts["file"]}
        return own | about | {"part": check, "blockers": check.value}

    return slow_form_page(request, form, undo, context, back=back.url)
