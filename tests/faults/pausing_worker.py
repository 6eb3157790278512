"""The real worker, which stops after each write to one table for as long as a file says so."""

import os
import time
from pathlib import Path

import django
from django.core.management import call_command

if __name__ == "__main__":
    django.setup()
    from members import bulk

    pause, insert = Path(os.environ["PAUSE_FILE"]), bulk.insert

    def insert_then_pause(model, names, rows):
        insert(model, names, rows)
        if pause.exists() and pause.read_text() == model.__name__:
            pause.with_name("paused").write_text(str(os.getpid()))
            while pause.exists():
                time.sleep(0.05)

    bulk.insert = insert_then_pause
    call_command("worker", verbosity=0)
