"""Small studies with their right answers. expected.json says how each was worked out apart from the product."""

import json
from functools import reduce
from pathlib import Path

import pytest

import silforge

FOLDER = Path(__file__).with_name("cases")
CASES = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("file", sorted(each.relative_to(FOLDER).as_posix() for each in FOLDER.glob("*/*.yaml")))
def test_the_right_answer(file):  # computed
    result = silforge.analyse(silforge.load(FOLDER / file)).to_dict()
    for place, right in CASES[file]["expect"].items():
        found = reduce(dict.__getitem__, place.split("."), result)
        assert right["from"] <= found <= right["to"] if isinstance(right, dict) else found is right, place
