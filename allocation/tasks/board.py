from django.utils.translation import gettext_lazy as _

from allocation.results.board import Report, report
from members.jobs.slow import Kind, slow
from members.models import Member

READERS = "allocation.view_award"


@slow(
    Kind.PART,
    title=_("The board's report"),
    permission=READERS,
    reads=lambda **_years: Member.objects.all(),
)
def board_report(*, first: int, last: int) -> Report:
    return report(first, last)
