"""Each service's own words. Templates reach them with the `services` tag library."""

from allocation.models.services import PerService
from allocation.wording.services.stays import STAY_WORDING
from allocation.wording.services.subsidies import SUBSIDY_WORDING

WORDING = PerService(subsidy=SUBSIDY_WORDING, resort=STAY_WORDING)
