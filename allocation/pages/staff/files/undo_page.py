from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from allocation.actions.undo_blockers import undo_blockers
from allocation.actions.undoing import file_entry, latest_import, undo_import
from allocation.pages.staff.files.places import list_of
from allocation.pages.staff.files.upload_pages import importers
from members.admin.pages import actor_of, form_page, posted


class UndoForm(forms.Form):
    seen = forms.IntegerField(widget=forms.HiddenInput)


@importers
def undo_page(request: HttpRequest) -> HttpResponse:
    actor, imported = actor_of(request), latest_import()
    form = UndoForm(posted(request), initial={"seen": imported and imported.pk})
    back = list_of(imported.kind, imported.season_year) if imported else list_of("members", None)
    context: dict[str, object] = {"blockers": [_("There is no import to take back.")]}
    if imported:
        entry = file_entry(imported)
        facts = {name: new for name, (_old, new) in entry.changes.items()}
        context = {"blockers": undo_blockers(imported, actor), "entry": entry, "counts": facts}
        context["subtitle"] = facts["file"]

    def undo() -> str:
        file = undo_import(seen=form.cleaned_data["seen"], actor=actor).changes["file"][1]
        messages.success(request, _("The import of “%(file)s” is taken back.") % {"file": file})
        return back.url

    title = _("Take back the latest import")
    return form_page(
        request, form, undo, "undo", title=title, submit=title, danger=True, back=back, **context
    )
