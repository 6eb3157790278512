"""Redis or the database fails."""

import signal

import pytest

from tests.processes import wait_for

pytestmark = pytest.mark.services


def test_a_run_goes_through_redis_to_another_process(new_site, redis):
    """The heartbeat is so slow that only the message can have brought the job."""
    site = new_site(REDIS_URL=redis.url, JOB_HEARTBEAT_SECONDS="900", JOB_STALE_SECONDS="2700")
    job = site.press_run()
    assert (redis.client.llen("celery"), site.counts("allocation_run")) == (1, [0])
    site.worker()
    assert (site.outcome(job), site.counts("allocation_decision")) == ("done", [8])
    assert site.open("/healthz")[0] == 200


@pytest.mark.parametrize("fault", [signal.SIGKILL, signal.SIGSTOP], ids=["down", "frozen"])
def test_without_redis_pages_answer_and_the_job_is_done(new_site, redis, fault):
    site = new_site(REDIS_URL=redis.url)
    site.worker()
    wait_for(lambda: site.open("/healthz")[0] == 200)
    redis.process.send_signal(fault)
    assert site.outcome(site.press_run()) == "done"
    status, _address, health = site.open("/healthz")
    assert (status, '"queue": "down"' in health) == (503, True)
    redis.stop(), redis.start()
    wait_for(lambda: site.open("/healthz")[0] == 200)
    assert site.counts("allocation_run") == [1]


def test_a_message_lost_in_a_restart_loses_no_job(new_site, redis):
    site = new_site(REDIS_URL=redis.url)
    job = site.press_run()
    redis.stop(), redis.start()
    assert redis.client.llen("celery") == 0
    site.worker()
    assert (site.outcome(job), site.counts("allocation_run")) == ("done", [1])


def test_every_database_connection_is_dropped_in_a_publication(new_site, postgres, redis):
    site = new_site(postgres, REDIS_URL=redis.url)
    site.manage("allocate", 2021)
    site.pause_at("Award")
    site.worker()
    job = site.press("/admin/allocation/run/1/publish/")
    site.wait_until_paused()
    others = "pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()"
    assert site.value(f"SELECT COUNT(pg_terminate_backend(pid)) FROM {others}") > 1
    site.pause.unlink()
    assert (site.outcome(job), site.counts("allocation_award")) == ("failed", [0])
    assert site.retried(job, "The database stopped answering") == "done"
    assert site.counts("allocation_award") == [3]
    site.manage("check_trail")
