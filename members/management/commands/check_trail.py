from typing import Any

from django.utils.translation import gettext as _

from members.base.refusal import Refusal
from members.management.base import PlainCommand
from members.trail.chain import first_broken_entry


class Command(PlainCommand):
    help = "Check the audit trail's hash chain, and name the first broken entry."

    def handle(self, *args: Any, **options: Any) -> None:
        if broken := first_broken_entry():
            message = _("The chain breaks at entry %(number)s: it was altered or removed.")
            raise Refusal(message % {"number": broken})
        self.stdout.write(_("The audit trail is whole."))
