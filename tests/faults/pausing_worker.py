"""The real worker, which stops after each write to one table for as long as a file says so."""

import os
import sys
import time
from dataclasses import replace
from pathlib import Path

import django
from django.core.management import call_command

if __name__ == "__main__":
    django.setup()
    from members.base import bulk
    from members.jobs.running import HANDLERS

    pause, insert = Path(os.environ["PAUSE_FILE"]), bulk.insert

    def insert_then_pause(model, names, rows):
        insert(model, names, rows)
        if pause.exists() and pause.read_text() == model.__name__:
            pause.with_name("paused").write_text(str(os.getpid()))
            while pause.exists():
                time.sleep(0.05)

    def hold_then(work):
        def held(job):
            while pause.with_name("hold").exists():  # before any lock is taken
                time.sleep(0.05)
            return work(job)

        return held

    bulk.insert = insert_then_pause
    HANDLERS.update({k: replace(h, work=hold_then(h.work)) for k, h in HANDLERS.items()})
    call_command("worker", *sys.argv[1:], verbosity=0)
