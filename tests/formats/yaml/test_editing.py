"""Edits of the text: each reads back as asked, and disturbs nothing else."""

import copy
import difflib
import random
import re

import pytest
import yaml

from silforge.formats.examples import example_names, example_path
from silforge.formats.yaml.editing import CannotEdit, rewrite
from silforge.formats.yaml.reader import read_yaml

AWKWARD = """\
%YAML 1.1
---
# head é😀
format: 1
title: "Quoted: ü😀"   # after the title
authors:
- Åse   # first
# between
- 'O''Neil'
notes: |  # a block
  line one
  # no comment

  line three

description: >-
  folded
  text
revision:
source: plain that
  runs on

subsystems:   # section
    # before A
    A:   # own line
        pfd:   0.1     # aligned
        name: Ω
    "B b": { pfd: 0.2 , name: 'x, y' }  # flow
    C: {
      pfd: 0.3,  # inside
      kind: relief,
    }
    D: {}
    E:
waivers:
  - code: one
    where: two  # there
  -
    code: three
  - {code: four}
hazards: {h: {causes: {c: {layers: [A,   B b,C]}}}}
# tail"""
TEXTS = {"awkward": AWKWARD} | {name: example_path(name).read_text("utf-8") for name in example_names()}
VALUES = [
    *("0.5", "1e-3/yr", "10%", "NO", "null", "~", "a, b", "a: b", "x #y", "[z", "{z}", "*a", "&a", "!t", "- x", "? x"),
    *("'", '"', "a\\b", "%", "@", "|", ">", "---", "<<", "é😀", "two\nlines", "tab\there", "\x07", "a\u2028b", "a:"),
]


def data_of(text):
    return read_yaml(text, "test").data


def places(value, path=()):
    yield path, value
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from places(item, (*path, key))


def changed(text, change):
    data = data_of(text)
    new = copy.deepcopy(data)
    change(new)
    return rewrite(text, data, new)


def changed_lines(before, after):
    return [line for line in difflib.ndiff(before.splitlines(), after.splitlines()) if line[0] in "+-"]


def any_value(rng):
    scalar = rng.choice(VALUES)
    return rng.choice([scalar, scalar, [scalar, "B"], {}, {"k": scalar}, {"causes": {scalar: {"k": [scalar]}}}])


def mutate(data, rng):
    holder = rng.choice([value for _, value in places(data) if isinstance(value, dict | list)])
    entries = list(holder.items()) if isinstance(holder, dict) else list(enumerate(holder))
    action = rng.choice(["set", "delete", "rename", "move", "add"]) if entries else "add"
    place, key = rng.randrange(len(entries) or 1), rng.choice(VALUES)
    if action == "add":
        entries.insert(rng.randint(0, len(entries)), (key, any_value(rng)))
    elif action == "move":
        entries.insert(rng.randrange(len(entries)), entries.pop(place))
    elif action == "delete":
        del entries[place]
    else:
        entries[place] = (key, entries[place][1]) if action == "rename" else (entries[place][0], any_value(rng))
    holder.clear()
    holder.update(entries) if isinstance(holder, dict) else holder.extend(value for _, value in entries)


@pytest.mark.parametrize("name", TEXTS)
def test_any_run_of_edits_reads_back(name):
    rng = random.Random(name)
    for _ in range(120 if name == "awkward" else 8):
        text = TEXTS[name]
        for _ in range(5):
            old, new = data_of(text), data_of(text)
            mutate(new, rng)
            text = rewrite(text, old, new)
            assert repr(data_of(text)) == repr(new)
        assert list(yaml.load(text, yaml.BaseLoader)) == list(new), "a second parser agrees"


@pytest.mark.parametrize("name", example_names())
def test_every_one_cell_edit_is_a_one_line_diff_that_keeps_its_comment(name):
    text = TEXTS[name]
    for path, value in places(data_of(text)):
        if isinstance(value, str) and len(value) < 90 and "\n" not in value:

            def change(data, path=path):
                dict(places(data))[path[:-1]][path[-1]] = "changed"

            after = changed(text, change)
            assert len(changed_lines(text, after)) == 2, path
            assert re.findall(" # .*", after) == re.findall(" # .*", text)


@pytest.mark.parametrize(
    ("change", "lines"),
    [
        (
            lambda d: d["subsystems"]["A"].update(pfd="0.25"),
            ["-         pfd:   0.1     # aligned", "+         pfd:   0.25     # aligned"],
        ),
        (lambda d: d["subsystems"]["A"].update(kind="bpcs"), ["+         kind: bpcs"]),
        (lambda d: d["subsystems"]["A"].pop("name"), ["-         name: Ω"]),
        (lambda d: d["subsystems"]["C"].update(name="n"), ["+       name: n,"]),
        (lambda d: d["subsystems"].update(F={"pfd": "1%"}), ["+     F: {pfd: 1%}"]),
        (lambda d: d["subsystems"].update(D={"pfd": "1%"}), ["-     D: {}", "+     D: {pfd: 1%}"]),
        (lambda d: d.update(revision="B"), ["- revision:", "+ revision: B"]),
        (
            lambda d: d.update(title="New"),
            ['- title: "Quoted: ü😀"   # after the title', '+ title: "New"   # after the title'],
        ),
        (lambda d: d["authors"].pop(), ["- - 'O''Neil'"]),
        (lambda d: d["waivers"].pop(), ["-   - {code: four}"]),
    ],
)
def test_layout_is_kept(change, lines):
    assert sorted(changed_lines(AWKWARD, changed(AWKWARD, change))) == sorted(lines)


def test_a_moved_row_takes_its_comments_along():
    text = "s:\n  A: 1  # a\n  # about B\n  B: 2  # b\n  C: 3\n"
    moved = rewrite(text, data_of(text), {"s": {"B": "2", "A": "1", "C": "3"}})
    assert moved == "s:\n  # about B\n  B: 2  # b\n  A: 1  # a\n  C: 3\n"


def test_comments_outlive_a_value_that_changes_its_shape():
    after = changed(AWKWARD, lambda data: data.update(authors="One", notes="short"))
    assert all(comment in after for comment in ("# first", "# between", "# a block"))
    assert "# no comment" not in after


def test_a_cell_changes_only_itself_where_anchors_share_it():
    text = "s:\n  A: &a {pfd: 0.1, kind: relief}\n  B: *a\n  C:\n    <<: *a\n    name: c\n"
    after = data_of(changed(text, lambda data: data["s"]["A"].update(pfd="0.2")))
    assert [item["pfd"] for item in after["s"].values()] == ["0.2", "0.1", "0.1"]
    assert changed(text, lambda data: data["s"]["C"].update(pfd="0.3")) == text + "    pfd: 0.3\n"


def test_an_edit_that_would_break_an_alias_is_refused():
    with pytest.raises(CannotEdit, match="Edit it as text"):
        changed("s:\n  A: &a {pfd: 0.1}\n  B: *a\n", lambda data: data["s"].pop("A"))
