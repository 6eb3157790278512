"""Which acceptances outlast a retraction."""

from decimal import Decimal

from django.db.models.functions import Coalesce

from allocation.models import Award, Run
from allocation.models.services import TRAITS
from allocation.results.money.balances import one_for_each_balance


class EarlierAcceptances:
    """What members agreed to under the retracted publications of a run's season and service."""

    def __init__(self, run: Run) -> None:
        payments = run.season.payments.filter(service=run.service)
        balances = one_for_each_balance(payments).filter(moved__gt=0)
        paid = set(balances.values_list("member", flat=True))
        # Money that the foundation has paid counts as accepted, whatever the new amount.
        self._on_any_terms = paid if TRAITS[run.service].direction > 0 else set()
        accepted = run.season.awards.filter(
            status=Award.Status.RETRACTED, run__service=run.service, accepted_at__isnull=False
        )
        rows = accepted.values_list(
            "member", "week", Coalesce("amount", "price"), "acceptance_presumed"
        )
        # A member who has paid for an award has agreed to it, though nobody asked.
        self._on_these_terms = {
            (member, week, money)
            for member, week, money, presumed in rows
            if member in paid or not presumed
        }

    def cover(self, member: int, week: int | None, money: Decimal | None) -> bool:
        """Whether the member has accepted this amount, or this week at this price."""
        return member in self._on_any_terms or (member, week, money) in self._on_these_terms
