from allocation.audit.records.checking import examine
from tests.machine.site import holds

EVERY = 8


@holds
def an_honest_history_agrees_with_its_trail(site):
    site.unchecked = getattr(site, "unchecked", 0) + 1
    if site.unchecked >= EVERY:
        site.unchecked = 0
        found = [each["texts"]["en"] for each in examine().found]
        assert not found, found
