from allocation.actions.seals import seal_on_time, seal_what_is_due
from members.jobs.registry import chore
from members.trail.chain import BEFORE_CHANGE

chore(seal_on_time)
BEFORE_CHANGE.append(seal_what_is_due)
