from allocation.mail.sending import send_pending
from members.jobs.registry import chore

chore(send_pending)
