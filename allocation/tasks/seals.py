from allocation.actions.seals import seal_on_time, seal_the_day, seal_what_is_due
from members.jobs.registry import NIGHTLY, periodic_task
from members.trail.chain import BEFORE_CHANGE

periodic_task(seal_on_time)
periodic_task(seal_the_day, every=NIGHTLY)
BEFORE_CHANGE.append(seal_what_is_due)
