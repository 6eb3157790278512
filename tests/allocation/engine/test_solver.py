"""Which solver runs, for both services, where a CBC program cannot start."""

from functools import partial
from importlib import metadata

import pulp
import pytest

from allocation import engine
from allocation.engine import stays
from tests.allocation.engine.seasons import demand, rules
from tests.allocation.engine.stays.seasons import season, weeks, wish

pytestmark = pytest.mark.parametrize(
    "allocate",
    [
        partial(engine.allocate, engine.Inputs(rules(), demand(C1=3))),
        partial(stays.allocate, season(weeks(1, 2), {"C1-1": (wish(1, 2),)})),
    ],
    ids=["subsidy", "resort"],
)


@pytest.fixture
def foreign_cbc(tmp_path):
    """The head of a macOS program, which the system refuses as it would Intel code on ARM."""
    path = tmp_path / "cbc"
    path.write_bytes(b"\xcf\xfa\xed\xfe\x07\x00\x00\x01")
    path.chmod(0o755)
    return str(path)


def report(result):
    return result.solver.name, result.solver.status, result.sound


def test_cbc_runs_where_it_can(allocate):
    assert report(allocate()) == ("CBC", "optimal", True)


def test_highs_stands_in_for_pulps_cbc(allocate, foreign_cbc, monkeypatch):
    monkeypatch.setattr(pulp.PULP_CBC_CMD, "pulp_cbc_path", foreign_cbc)
    result = allocate()
    assert report(result) == ("HiGHS", "optimal", True)
    assert result.solver.version == metadata.version("highspy")


def test_a_stand_in_that_fails_is_the_one_named(allocate, foreign_cbc, monkeypatch):
    def fail(*_):
        raise pulp.PulpSolverError

    monkeypatch.setattr(pulp.PULP_CBC_CMD, "pulp_cbc_path", foreign_cbc)
    monkeypatch.setattr(pulp.HiGHS, "actualSolve", fail)
    assert report(allocate()) == ("HiGHS", "crashed", False)


def test_without_highs_it_is_cbc_that_fails(allocate, foreign_cbc, monkeypatch):
    def not_installed(name):
        raise metadata.PackageNotFoundError(name)

    monkeypatch.setattr(pulp.PULP_CBC_CMD, "pulp_cbc_path", foreign_cbc)
    monkeypatch.setattr(metadata, "version", not_installed)
    assert report(allocate()) == ("CBC", "crashed", False)


def test_nothing_stands_in_for_a_program_named_by_its_path(allocate, foreign_cbc):
    assert report(allocate(solver=foreign_cbc)) == ("CBC", "crashed", False)
