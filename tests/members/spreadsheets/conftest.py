import json
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from allocation.audit.records.checking import examine
from tests import factories as make
from tests.members.spreadsheets.sheets import SAMPLES, text_file


class Files:
    """The two commands. `told` is what the last one wrote to standard error."""

    def __init__(self, folder):
        self.folder = folder

    def run(self, *arguments):
        output, errors = StringIO(), StringIO()
        try:
            call_command(*map(str, arguments), stdout=output, stderr=errors)
        finally:
            self.told = errors.getvalue()
        return output.getvalue()

    def load(self, kind, content, *flags):
        """`content` is bytes, text, or rows. The file's name says nothing of its format."""
        if not isinstance(content, bytes):
            content = content.encode() if isinstance(content, str) else text_file(content)
        (path := self.folder / "upload.dat").write_bytes(content)
        return self.run("import_file", kind, path, *self._season(kind), *flags)

    def refusal(self, kind, content, *flags):
        before = self.rows(kind)
        with pytest.raises(CommandError) as refused:
            self.load(kind, content, *flags)
        told = self.told
        assert self.rows(kind) == before
        self.told = told
        return str(refused.value)

    def export(self, kind, format):
        path = self.folder / f"export.{format}"
        self.run("export_file", kind, *self._season(kind), "--format", format, "-o", path)
        return path.read_bytes()

    def rows(self, kind):
        return json.loads(self.export(kind, "json"))

    def column(self, kind, name):
        return [row[name] for row in self.rows(kind)]

    def _season(self, kind):
        return [] if kind in ("categories", "members", "benefits") else ["--season", 2021]


@pytest.fixture
def files(db, tmp_path):
    make.categories()
    return Files(tmp_path)


@pytest.fixture
def season(files):
    """The 2021 season, and the four members of clean.csv."""
    files.load("members", (SAMPLES / "clean.csv").read_bytes())
    return make.season(subsidies=3, shares={"C1": 34, "C3": 33, "C4": 33})


@pytest.fixture
def records_agree(db):
    """Whatever the test does, the database must still agree with its trail."""
    yield
    assert [each["texts"]["en"] for each in examine().found] == []
