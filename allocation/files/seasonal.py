from typing import Any

from django.utils.translation import gettext_lazy as _

from allocation.models import Season
from allocation.results.policies import edit_blockers
from members.models import Subject
from members.spreadsheets.plan import Edit
from members.spreadsheets.register_widgets import MemberNumberWidget
from members.spreadsheets.resource import Column, SheetResource


class SeasonResource(SheetResource):
    """A file with one row for each of some members, in one season."""

    unaffected_by = (Subject.FILE, Subject.ACCOUNT)

    member_number = Column(
        _("member number"), MemberNumberWidget(), attribute="member__member_number"
    )

    class Meta:
        import_id_fields = ("member_number",)

    def __init__(self, season: Season) -> None:
        super().__init__()
        self.season, self.season_year = season, season.year

    def blockers(self) -> list[str]:
        return edit_blockers(self.season)

    def differences(self, edit: Edit) -> dict[str, tuple[Any, Any]]:
        changes = super().differences(edit)
        changes.pop("member_number", None)
        return changes
