"""A seal's copy for an auditor."""

from django.conf import settings
from django.urls import reverse
from django.utils.translation import gettext as _

from allocation.mail.drafts import Addressee, Draft
from allocation.models.seal import Seal, SealMail
from allocation.wording.headlines import when


def seal_draft(mail: SealMail) -> Draft | None:
    seal, auditor = mail.seal, mail.auditor
    if not (auditor.is_active and auditor.email):
        return None

    seals = _nightly_seals(mail) if seal.kind == Seal.Kind.NIGHTLY else [seal]

    def words() -> list[str]:
        lines = [
            " · ".join((_("Summer Subsidies"), str(seal))),
            _("Keep this mail. With this seal you can later prove that nothing was rewritten:"),
        ]
        for each in seals:
            lines += [
                f"{each} · {each.covers} · {when(each.at)}",
                each.fingerprint,
                settings.SITE_URL + reverse("public:seal", args=[each.fingerprint]),
            ]
        return lines

    return Draft(Addressee(auditor.get_full_name() or auditor.get_username()), auditor.email, words)


def _nightly_seals(mail: SealMail) -> list[Seal]:
    """Each season's latest, among those made since the last such mail that reached the auditor."""
    nightly = Seal.objects.filter(kind=Seal.Kind.NIGHTLY, pk__lte=mail.seal_id)
    sent = SealMail.objects.filter(
        auditor=mail.auditor, state=SealMail.State.SENT, seal__in=nightly.exclude(pk=mail.seal_id)
    )
    if previous := sent.order_by("seal_id").last():
        nightly = nightly.filter(pk__gt=previous.seal_id)
    return list({seal.season_id: seal for seal in nightly.order_by("pk")}.values())
