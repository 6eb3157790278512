"""Proof on the members' pages and on the staff's."""

import io
from typing import Any

from django import forms
from django.http import FileResponse
from django.utils.translation import gettext_lazy as _

from allocation.actions.proofs import ending_of, limits_in_words
from allocation.models import Proof
from members.base.refusal import Refusal


class ProofField(forms.FileField):
    def __init__(self, **options: Any) -> None:
        widget = forms.FileInput({"accept": "application/pdf,image/*"})
        label = _("Proof") if options.get("required", True) else _("Proof (optional)")
        super().__init__(label=label, help_text=limits_in_words(), widget=widget, **options)

    def validate(self, value: Any) -> None:
        super().validate(value)
        try:
            if value:
                ending_of(value)
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from None


def download(proof: Proof) -> FileResponse:
    """Never shown in the page: what a member uploads must not run as this site."""
    file, kind = io.BytesIO(proof.content), "application/octet-stream"
    return FileResponse(file, as_attachment=True, filename=str(proof), content_type=kind)
