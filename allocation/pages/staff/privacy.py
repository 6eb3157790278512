"""The page on which a director edits the privacy notice."""

from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import permission_required
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from allocation.wording.privacy import standard_notice
from members.actions.foundation import PERMISSION, change_foundation
from members.admin.forms import RecordForm
from members.admin.pages import Link, actor_of, form_page, one_at_a_time, posted, url
from members.models import Foundation
from members.register.foundation import stored_foundation

_TEXTS = ("privacy_ar", "privacy_fr", "privacy_en")


class _NoticeForm(RecordForm):
    """It offers the standard text to start from, and stores only a text that differs from it."""

    class Meta:
        model = Foundation
        fields = ("cndp_number", *_TEXTS)
        widgets = {name: forms.Textarea({"rows": 14, "dir": "auto"}) for name in _TEXTS}
        help_texts = {
            "cndp_number": _(
                "Morocco’s regulator expects a filing before personal data is processed. "
                "Enter the number on its receipt."
            )
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.standard = {}
        for language, _name in settings.LANGUAGES:
            name = f"privacy_{language}"
            with translation.override(language):
                self.standard[name] = standard_notice(self.instance)
            self.initial[name] = self.initial[name] or self.standard[name]

    def clean(self) -> dict[str, Any]:
        cleaned = super().clean()
        for name, standard in self.standard.items():
            if cleaned.get(name, "").split() == standard.split():
                cleaned[name] = ""
        return cleaned


@permission_required(PERMISSION, raise_exception=True)
@one_at_a_time
def notice_page(request: HttpRequest) -> HttpResponse:
    form = _NoticeForm(posted(request), instance=stored_foundation())

    def save() -> str:
        change_foundation(details=form.cleaned_data, actor=actor_of(request))
        messages.success(request, _("Saved."))
        return request.path

    return form_page(
        request,
        form,
        save,
        title=_("Privacy notice"),
        intro=_(
            "The standard text follows the site’s settings, and is not legal advice. A text that "
            "you change stays as you wrote it: empty it to go back. A line that starts with # is "
            "a heading."
        ),
        links=[Link(_("Public page"), url("public:privacy"))],
        back=Link(_("Foundation"), reverse("foundation")),
    )
