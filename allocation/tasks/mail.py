from allocation.mail.sending import send_pending
from members.jobs.registry import periodic_task

periodic_task(send_pending)
