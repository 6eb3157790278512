import re

import pytest

from tests.files.sheets import EXPECTED, SAMPLES, shown


@pytest.mark.parametrize("name", EXPECTED)
def test_sample(files, request, name):
    expected, content = EXPECTED[name], (SAMPLES / name).read_bytes()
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
    assert shown(files.rows(kind), expected["rows"]) == expected["rows"]
    assert f"New: 0. Changed: 0. Unchanged: {count}." in files.load(kind, content)
