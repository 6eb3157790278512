"""What each service supplies to the shared pages, beside its words."""

from collections.abc import Sequence
from typing import Any, Protocol

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse

from allocation.models import Decision, Request, Run, Season
from allocation.models.services import PerService
from allocation.pages.services.stays import StayPages
from allocation.pages.services.subsidies import SubsidyPages
from allocation.results.standing import Standing
from members.admin.pages import Link
from members.models import Member

Context = dict[str, Any]


class ServicePages(Protocol):
    # The kind of file that holds its published result.
    export_kind: str
    # The name of its what-if page.
    trial_page: str
    # The id of the link to its current run, on the season's page.
    run_anchor: str
    # The name of the member's page that follows a request, if the request needs more.
    request_page: str
    # The columns that it gives to the console's lists.
    decision_columns: Sequence[str]
    award_columns: Sequence[str]
    pin_columns: Sequence[str]
    place_column: str

    def desk_page(self, request: Request) -> str:
        """The address at which staff complete a request, if it needs more."""

    def pin_page(self, request: HttpRequest, season: Season, member: Member) -> HttpResponse | None:
        """Its own page for a new pin, or None where the shared form is enough."""

    def remedies(self, run: Run) -> list[Link]:
        """The ways out of what `ServiceResults.draft_blockers` found."""

    def in_order(self, decisions: QuerySet[Decision]) -> QuerySet[Decision]:
        """As the auditors' ranking lists them."""

    # Each of these returns what it adds to the variables of a shared page.

    def status(self, standing: Standing, member: Member, final: bool) -> Context: ...

    def letter(self, standing: Standing, member: Member) -> Context: ...

    def why(self, decision: Decision) -> Context: ...

    def interventions(self, request: HttpRequest, run: Run) -> Context: ...

    def comparison(self, request: HttpRequest, runs: Sequence[Run], terms: Any) -> Context:
        """`terms` is what `ServiceResults.other_terms` found."""


PAGES = PerService[ServicePages](subsidy=SubsidyPages(), resort=StayPages())
