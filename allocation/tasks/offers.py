from allocation.actions.offers import follow_up_offers
from members.jobs.registry import chore

chore(follow_up_offers)
