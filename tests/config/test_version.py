import pytest

from config import cli
from config.version import VERSION


@pytest.mark.parametrize("word", ["--version", "version"])
def test_the_command_gives_our_version_and_not_djangos(monkeypatch, capsys, word):
    monkeypatch.setattr("sys.argv", ["subsidies", word])
    cli.main()
    assert capsys.readouterr().out == f"{VERSION}\n"


def test_the_console_shows_it(visit, clerk):
    assert f"Version {VERSION}" in visit(clerk).get("/admin/").text
