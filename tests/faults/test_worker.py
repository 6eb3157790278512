"""The worker or the solver dies, or work arrives twice."""

import os
import signal

import pulp
import pytest

from tests.members.spreadsheets.sheets import members, text_file
from tests.processes import wait_for

pytestmark = pytest.mark.services
RUN = ("allocation_run", "allocation_decision")
PUBLICATION = ("allocation_award", "members_benefit", "allocation_place", "allocation_notice")


def kill_and_replace(site, worker):
    site.wait_until_paused()
    assert site.open("/admin/")[0] == 200
    os.killpg(worker.pid, signal.SIGKILL)
    site.pause.unlink()
    site.worker()


def test_killed_in_a_run(new_site):
    site = new_site()
    site.pause_at("Decision")
    worker, job = site.worker(), site.press_run()
    kill_and_replace(site, worker)
    assert (site.outcome(job), site.counts(*RUN)) == ("failed", [0, 0])
    assert (site.retried(job, "The worker stopped"), site.counts(*RUN)) == ("done", [1, 8])
    site.manage("check_trail")


def test_killed_in_an_import(new_site):
    site = new_site()
    site.pause_at("Member")
    worker = site.worker()
    job = site.press("/admin/files/upload/1/", digest=site.upload(text_file(members({}, {}))))
    kill_and_replace(site, worker)
    tables = ("members_member", "members_upload")
    assert (site.outcome(job), site.counts(*tables)) == ("failed", [8, 1])
    assert (site.retried(job, "The worker stopped"), site.counts(*tables)) == ("done", [10, 0])


def test_killed_in_a_publication(new_site):
    site = new_site()
    site.manage("allocate", 2021)
    site.pause_at("Notice")
    worker, job = site.worker(), site.press("/admin/allocation/run/1/publish/")
    kill_and_replace(site, worker)
    assert (site.outcome(job), site.counts(*PUBLICATION)) == ("failed", [0, 0, 0, 0])
    assert site.value("SELECT status FROM allocation_run") == "draft"
    assert site.retried(job, "The worker stopped") == "done"
    assert site.counts(*PUBLICATION) == [3, 3, 5, 8]


def test_with_no_worker_left_the_page_itself_reports_the_death(new_site):
    site = new_site()
    site.pause_at("Decision")
    worker, job = site.worker(), site.press_run()
    site.wait_until_paused()
    os.killpg(worker.pid, signal.SIGKILL)
    wait_for(lambda: "The worker stopped" in site.open(f"/admin/members/job/{job}/")[2])
    assert "No worker is running" in site.open("/admin/")[2]
    status, _address, health = site.open("/healthz")
    assert (status, '"database": "ok", "queue": "ok", "worker": "down"' in health) == (503, True)


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("kill -9 $$", "stopped without an answer"),
        # The real solver, with no time at all.
        ('exec "$CBC" $(echo "$@" | sed "s/-sec [^ ]*/-sec 0/")', "ran out of time"),
        ("exec sleep 600", "ran out of time"),
    ],
    ids=["killed", "out of time", "frozen"],
)
def test_the_solver_fails(new_site, tmp_path, script, cause):
    solver, site = tmp_path / "solver", new_site()
    solver.write_text(f'#!/bin/sh\n[ "$1" = -quit ] && exit\n{script}\n')
    solver.chmod(0o755)
    site.worker(SOLVER=str(solver), SOLVER_TIME_LIMIT="2", CBC=pulp.PULP_CBC_CMD.pulp_cbc_path)
    job = site.press_run()
    assert (site.outcome(job), site.counts(*RUN)) == ("failed", [1, 0])
    assert "not a checked draft" in site.open("/admin/allocation/run/1/publish/", {})[2]
    solver.write_text('#!/bin/sh\nexec "$CBC" "$@"\n')
    assert (site.retried(job, cause), site.counts(*RUN)) == ("done", [2, 8])


def test_two_workers_and_a_task_delivered_twice_make_one_run(new_site, redis):
    site = new_site(REDIS_URL=redis.url)
    site.pause_at("Decision")
    site.worker(), site.worker()
    wait_for(lambda: site.counts("members_worker") == [2])
    job = site.press_run()
    site.wait_until_paused()
    again = f"from members.jobs.queue import wake; wake({job}); wake({job})"
    site.python(again)
    site.pause.unlink()
    assert site.outcome(job) == "done"
    site.python(again)
    wait_for(lambda: not redis.client.exists("celery", "unacked"))
    assert (site.value("SELECT attempt FROM members_job"), site.counts(*RUN)) == (1, [1, 8])


def test_two_workers_publishing_two_drafts_of_one_season_leave_one(new_site, redis):
    site = new_site(REDIS_URL=redis.url)
    site.manage("allocate", 2021), site.manage("allocate", 2021)
    jobs = [site.press(f"/admin/allocation/run/{run}/publish/") for run in (1, 2)]
    site.worker(), site.worker()
    assert sorted(map(site.outcome, jobs)) == ["done", "failed"]
    assert site.counts(*PUBLICATION) == [3, 3, 5, 8]


def test_workers_that_start_together_on_a_new_embedded_queue_all_live(new_site):
    site = new_site()
    workers = [site.worker() for _ in range(4)]
    assert site.outcome(site.press_run()) == "done"
    wait_for(lambda: site.counts("members_worker") == [4])
    assert [worker.poll() for worker in workers] == [None] * 4
