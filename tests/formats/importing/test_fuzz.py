"""Whatever a file holds, an import gives a study that can be analysed, or errors that name their places."""

import csv
import io
import json
import math

import pytest
from formats.importing.import_files import SAMPLES, frequencies, imported
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from silforge import analyse
from silforge.formats.importing import import_file
from silforge.formats.importing.sheet.headings import FIELDS
from silforge.formats.spreadsheet.reader import read_grid
from silforge.study.errors import StudyError

SEEDED = settings(max_examples=250, derandomize=True, deadline=None, phases=[Phase.generate])
TABLES = [
    [[sheet.cell(row, column).text for column in range(1, 19)] for row in sheet.rows]
    for path in sorted(SAMPLES.glob("*.csv"))
    for sheet in read_grid(path.read_bytes(), path.name)
]
ODD = [
    "",
    "0",
    "1",
    "-1",
    "1e-300",
    "1e300",
    "N/A",
    '"',
    "Total",
    "SIL 4",
    "TBD",
    "=A1",
    "PT-1 PT-2",
    "PT-1",
    "a\nb",
    ";",
]
TEXTS = st.sampled_from(ODD) | st.sampled_from(sorted({t for table in TABLES for r in table for t in r})) | st.text()
VALUES = (
    st.sampled_from(
        [None, True, 0, math.nan, [], {}, [{}], "null", "empty", "true", "false", "s1", "grave", "Implicit"]
    )
    | TEXTS
)


def check(content, name, columns=None):
    try:
        result = import_file(content, name, columns)
    except StudyError as error:
        assert error.problems and all(problem.place.startswith(name) for problem in error.problems)
    else:
        assert all(note.place.startswith(name) for note in result.notes)
        assert analyse(result.study).hazards.keys() == result.data.get("hazards", {}).keys()


@SEEDED
@given(st.data())
def test_changed_sheets(data):
    rows = [list(row) for row in data.draw(st.sampled_from(TABLES))]
    for _ in range(data.draw(st.integers(1, 5))):
        data.draw(st.sampled_from(rows))[data.draw(st.integers(0, 17))] = data.draw(TEXTS)
    columns = data.draw(st.dictionaries(st.sampled_from("ABCDEFG"), st.sampled_from(sorted(FIELDS)), max_size=2))
    csv.writer(text := io.StringIO()).writerows(rows)
    check(text.getvalue().encode(), "a.csv", columns)


def holders(value):
    for key in list(value) if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], dict | list):
            yield from holders(value[key])


@SEEDED
@given(st.data(), st.sampled_from(["Explicit", "Implicit"]))
def test_changed_open_pha_files(data, mode):
    document = json.loads((SAMPLES / "compressor.opha").read_text(encoding="utf-8").replace("Explicit", mode))
    places = list(holders(document))
    for index in data.draw(st.lists(st.integers(0, len(places) - 1), min_size=1, max_size=4)):
        holder, key = places[index]
        holder[key] = data.draw(VALUES)
    check(json.dumps(document).encode(), "a.opha")


@settings(SEEDED, max_examples=100)
@given(st.binary(max_size=200), st.sampled_from(["a.csv", "a.xlsx", "a.opha"]))
def test_any_bytes(content, name):
    check(content, name)


@settings(SEEDED, max_examples=50)
@given(st.lists(st.tuples(st.floats(1e-4, 10), st.lists(st.floats(1e-4, 1), min_size=1, max_size=3)), min_size=1))
def test_both_layouts_give_the_plain_product(causes):
    wide, long = ["Consequence,Cause,Frequency,IPL 1,IPL 2,IPL 3"], ["Consequence,Cause,Frequency,IPL,RRF"]
    for frequency, pfds in causes:
        wide.append(f"Fire,Leak,{frequency}," + ",".join(map(str, pfds)))
        long += [
            f"{',,' if n else f'Fire,Leak {len(wide)},{frequency}'},Wall {n},{1 / pfd}" for n, pfd in enumerate(pfds)
        ]
    expected = sum(frequency * math.prod(pfds) for frequency, pfds in causes)
    for rows in (wide, long):
        assert frequencies(imported(*rows).study) == pytest.approx([expected], rel=1e-9, abs=0)
