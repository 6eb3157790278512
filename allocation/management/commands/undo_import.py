from typing import Any

from django.utils.translation import gettext as _

from allocation.actions.register.undoing import undo_import
from members.management.base import PlainCommand


class Command(PlainCommand):
    help = "Take back the latest import, whole. If something depends on it, nothing changes."

    def handle(self, *args: Any, **options: Any) -> None:
        file = undo_import(actor=None).changes["file"][1]
        self.stdout.write(_("The import of “%(file)s” is taken back.") % {"file": file})
