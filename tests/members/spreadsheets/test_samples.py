import re

import pytest

from tests.members.spreadsheets.sheets import EXPECTED, MORE, SAMPLES, shown

pytestmark = pytest.mark.slow
ALL = EXPECTED | {f"more/{name}": expected for name, expected in MORE.items()}


@pytest.mark.parametrize("name", ALL)
def test_sample(files, request, name):
    expected, content = ALL[name], (SAMPLES / name).read_bytes()
    kind = expected["kind"]
    if kind == "requests":
        request.getfixturevalue("season")
    if "refused" in expected:
        refusal = files.refusal(kind, content)
        for word in expected["refused"]:
            assert re.search(rf"\b{word}\b", refusal)
        return
    count = len(expected["rows"])
    assert f"New: {count}. Changed: 0. Unchanged: 0." in files.load(kind, content)
    for word in expected.get("warned", ()):
        assert re.search(rf"Warning: .*\b{word}\b", files.told)
    assert shown(files.rows(kind), expected["rows"]) == expected["rows"]
    assert f"New: 0. Changed: 0. Unchanged: {count}." in files.load(kind, content)
