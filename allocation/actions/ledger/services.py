"""What each service supplies to the ledger."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

from allocation.actions.ledger.stays import open_stays, pass_on_stays
from allocation.actions.ledger.subsidies import open_subsidies, pass_on_subsidies
from allocation.models import Run
from allocation.models.services import PerService
from members.base.roles import Actor


@dataclass(frozen=True)
class ServiceLedger:
    # Makes the awards and the line of a run that is being published.
    open_awards: Callable[[Run, datetime], None]
    # Hands out what is free, and returns the numbers of the awards that are new or moved.
    pass_on: Callable[[Run, Actor], list[int]]


LEDGERS = PerService(
    subsidy=ServiceLedger(open_subsidies, pass_on_subsidies),
    resort=ServiceLedger(open_stays, pass_on_stays),
)
