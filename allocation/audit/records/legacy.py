"""What the check has to work out for released entries, which do not name their run."""

from collections.abc import Mapping

from allocation.audit.records.books import Folder, keys_in
from allocation.models import Run
from members.trail.legacy import service_of_grant
from members.trail.reader import Event, events
from members.trail.types.seasons import RUN_CREATED


def run_of_promotion(event: Event, folder: Folder, published: Mapping[int, Run]) -> str:
    """The id of the run in whose line the member stood. Only a stay's promotion has a week."""
    service = service_of_grant(event.changes)
    runs = (place.run for place in keys_in(folder, "place", event.season_key))
    return next(run for run in runs if published[int(run)].service == service)


def made_by_an_earlier_release(run: Run) -> bool:
    """The first two releases counted no kept money as a benefit. Their entries have no ids."""
    return not any(event.season_id for event in events(RUN_CREATED, key=str(run.pk)))
