from allocation.actions.offers import follow_up_offers
from members.jobs.registry import periodic_task

periodic_task(follow_up_offers)
