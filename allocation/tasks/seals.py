from allocation.actions.seals import seal_on_time, seal_what_is_due
from members.jobs.registry import periodic_task
from members.trail.chain import BEFORE_CHANGE

periodic_task(seal_on_time)
BEFORE_CHANGE.append(seal_what_is_due)
