"""Work goes through Celery's pool while the broker answers, and is still done when it does not."""

import json
import signal
import sqlite3
import time
from contextlib import closing

import pytest

from allocation.mail.sending import send_pending
from members.jobs.periodic import task_name
from tests.processes import wait_for

pytestmark = pytest.mark.services
MAIL = task_name(send_pending)
ASK_FOR_A_LINK = ("/me/send-link/", {"member_number": "C1-001"})
SENT = "SELECT COUNT(*) FROM members_accountmail WHERE state = 'filed'"


def test_mail_waits_for_the_broker_to_bring_it_unless_the_worker_stays_deaf(new_site, redis):
    site = new_site(REDIS_URL=redis.url, JOB_STALE_SECONDS="3")
    site.open(*ASK_FOR_A_LINK)
    job = site.press_run()
    assert json.loads(redis.client.lpop("celery"))["headers"]["task"] == "job.allocate"
    site.start("-m", "celery", "-A", "config.celery", "worker", "--without-mingle", "-Q", "another")

    def queued():
        return [
            json.loads(each)["headers"]["task"] for each in redis.client.lrange("celery", 0, -1)
        ]

    wait_for(lambda: "job.allocate" in queued())
    assert (site.value(SENT), site.counts("allocation_run")) == (0, [0])
    wait_for(lambda: site.value(SENT))
    assert site.outcome(job) == "done"
    assert queued().count(MAIL) <= 1


@pytest.mark.parametrize("broker", ["up", "down"])
def test_a_concurrency_of_one_runs_one_job_at_a_time(new_site, redis, broker):
    site = new_site(REDIS_URL=redis.url)
    site.manage("allocate", 2021)
    if broker == "down":
        redis.process.send_signal(signal.SIGKILL)
    jobs = [site.press_run(), site.press("/admin/allocation/run/1/publish/")]
    site.open(*ASK_FOR_A_LINK)
    site.pause.with_name("hold").touch()
    site.worker("--concurrency", 1)
    running = "SELECT COUNT(*) FROM members_job WHERE state = 'running'"
    wait_for(lambda: site.value(running))
    time.sleep(1.5)  # five heartbeats
    assert site.value(running) == 1
    site.pause.with_name("hold").unlink()
    assert [site.outcome(job) for job in jobs] == ["done", "done"]
    wait_for(lambda: site.value(SENT))


def test_the_embedded_queue_carries_mail_and_keeps_no_delivered_message(new_site):
    site = new_site()
    site.worker()
    site.open(*ASK_FOR_A_LINK)
    wait_for(lambda: site.value(SENT))

    def messages(query):
        with closing(sqlite3.connect(site.folder / "data" / "queue.sqlite3")) as queue:
            return queue.execute(f"SELECT COUNT(*) FROM kombu_message WHERE {query}").fetchone()[0]

    wait_for(lambda: messages(f"visible AND payload LIKE '%{MAIL}%'"))
    assert messages("NOT visible") <= 1
