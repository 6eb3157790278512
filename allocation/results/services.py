"""How each service's inputs are read. The life of a run is the same for both."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from allocation.models import Run, Season
from allocation.results.differences import Difference, differences
from allocation.results.inputs import digest, frozen_inputs, snapshot
from allocation.results.stays import inputs
from members.models import Service


@dataclass(frozen=True)
class Reading:
    today: Callable[[Season], Any]
    frozen: Callable[[Run], Any]
    digest: Callable[[Any], str]
    differences: Callable[[Any, Any], Iterator[Difference]]


READINGS: dict[str, Reading] = {
    Service.SUBSIDY: Reading(
        lambda season: snapshot(season).inputs, frozen_inputs, digest, differences
    ),
    Service.RESORT: Reading(
        inputs.stay_snapshot,
        inputs.frozen_stays,
        inputs.stay_digest,
        inputs.stay_differences,
    ),
}
