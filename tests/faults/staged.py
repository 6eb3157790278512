"""A site of real processes, driven over HTTP as a director would."""

import re
import socket
import sqlite3
from contextlib import closing
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import Request, urlopen

import psycopg

from tests.processes import Site, wait_for

TOKEN = "t" * 32
FILL = """
from django.test import Client
from tests import factories as make
make.applicants(make.season(subsidies=3), 8, email="member@example.org")
client = Client()
client.force_login(make.staff("director"))
print(client.cookies["sessionid"].value)
"""


class StagedSite(Site):
    def __init__(self, folder, **environment):
        self.pause = folder / "pause"
        quick = {"JOB_HEARTBEAT_SECONDS": "0.3", "JOB_STALE_SECONDS": "5"}
        shared = {"PAUSE_FILE": str(self.pause), "SECRET_KEY": "the same for every process"}
        super().__init__(folder, **quick | shared | environment)

    def filled(self):
        kind = tuple(self.environment[n] for n in ("DJANGO_SETTINGS_MODULE", "SECRET_KEY"))
        self.session = self.prepared(kind, lambda: self.migrated().python(FILL))
        with socket.create_server(("127.0.0.1", 0)) as listener:
            self.address = f"http://127.0.0.1:{listener.getsockname()[1]}"
            web = f"-m gunicorn config.wsgi --threads 4 --no-control-socket --bind fd://{listener.fileno()}"
            self.web = self.start(*web.split(), pass_fds=[listener.fileno()])
        return self

    def worker(self, *arguments, **environment):
        if self.environment["DATABASE_URL"] and self.environment["REDIS_URL"]:  # no shared disk
            environment["DATA_DIR"] = str(self.folder / f"worker-{len(self.processes)}")
        return self.start("-m", "tests.faults.pausing_worker", *arguments, **environment)

    def pause_at(self, model):
        self.pause.write_text(model)

    def wait_until_paused(self):
        wait_for(self.pause.with_name("paused").exists)

    def open(self, path, form=None, session=None, body=None, **headers):
        """The status, the last address and the page. A page that hangs fails the test."""
        headers |= {"Cookie": f"sessionid={session or self.session}; csrftoken={TOKEN}"}
        data = body if form is None else urlencode(form).encode()
        request = Request(self.address + path, data, headers | {"X-CSRFToken": TOKEN})
        try:
            response = urlopen(request, timeout=100)
        except HTTPError as error:
            response = error
        with response:
            return (
                response.status,
                response.url.removeprefix(self.address),
                response.read().decode(),
            )

    def press(self, path, **form):
        status, _address, page = self.open(path, form)
        assert status == 200, page
        return self.value("SELECT MAX(id) FROM members_job")

    def press_run(self):
        return self.press("/admin/allocation/season/1/run/")

    def upload(self, content):
        """Returns the preview's digest."""
        part = b'--cut\r\nContent-Disposition: form-data; name="file"; filename="a.csv"\r\n\r\n'
        kind = {"Content-Type": "multipart/form-data; boundary=cut"}
        self.open("/admin/files/import/members/", body=part + content + b"\r\n--cut--\r\n", **kind)
        assert self.outcome(1) == "done"
        return re.search(r'name="digest" value="(\w+)"', self.open("/admin/files/upload/1/")[2])[1]

    def outcome(self, job):
        ended = f"SELECT MAX(state) FROM members_job WHERE id = {job} AND finished_at IS NOT NULL"
        return wait_for(lambda: self.value(ended))

    def retried(self, job, cause):
        """A failed job's page gives the cause and a button, which works."""
        assert self.outcome(job) == "failed"
        page = self.open(f"/admin/members/job/{job}/")[2]
        assert cause in page
        assert 'id="retry"' in page
        return self.outcome(self.press(f"/admin/members/job/{job}/retry/"))

    def value(self, query):
        if url := self.environment["DATABASE_URL"]:
            database = psycopg.connect(url)
        else:
            database = sqlite3.connect(f"{self.environment['DATA_DIR']}/db.sqlite3", timeout=60)
        with closing(database):
            return database.execute(query).fetchone()[0]

    def counts(self, *tables):
        return [self.value(f"SELECT COUNT(*) FROM {table}") for table in tables]
