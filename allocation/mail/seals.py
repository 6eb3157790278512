"""A seal's copy for an auditor."""

from django.conf import settings
from django.urls import reverse
from django.utils.translation import gettext as _

from allocation.mail.drafts import Addressee, Draft
from allocation.models.seal import SealMail
from allocation.wording.headlines import when


def seal_draft(mail: SealMail) -> Draft | None:
    seal, auditor = mail.seal, mail.auditor
    if not (auditor.is_active and auditor.email):
        return None

    def words() -> list[str]:
        return [
            f"{_('Summer Subsidies')} · {seal}",
            f"{seal.covers} · {when(seal.at)}",
            _("Keep this mail. With this seal you can later prove that nothing was rewritten:"),
            seal.fingerprint,
            settings.SITE_URL + reverse("public:seal", args=[seal.fingerprint]),
        ]

    return Draft(Addressee(auditor.get_full_name() or auditor.get_username()), auditor.email, words)
