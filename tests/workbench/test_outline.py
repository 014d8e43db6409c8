"""An edit rewrites only the items that it changes, and gives what reading and analysing the whole would."""

import copy
import json
import random

import pytest
from formats.yaml.test_editing import mutate

import silforge
from silforge.formats.examples import example_names, example_path
from silforge.formats.yaml.editing import rewrite, same
from silforge.formats.yaml.reader import read_yaml
from silforge.workbench.edits import PageEdit
from silforge.workbench.outline import Outline
from silforge.workbench.patches import Patch
from silforge.workbench.session import Asked, Session
from silforge.workbench.writing import _sharing


@pytest.mark.parametrize("as_json", [False, True])
@pytest.mark.parametrize("name", example_names())
def test_a_run_of_edits_reads_back_whole(name, as_json):
    text, rng, quick = example_path(name).read_text("utf-8"), random.Random(name), 0
    data = read_yaml(text, name).data
    text = json.dumps(data, indent=1) if as_json else text
    outline = Outline.of(text)
    for _ in range(15):
        mutate(new := copy.deepcopy(data), rng)
        new = _sharing(data, new, 2)
        new = (
            {key: data[key] if same(data.get(key), value) else value for key, value in new.items() if key in data}
            if list(new) == list(data)
            else new
        )
        rewritten = outline.rewritten(data, new)
        quick += rewritten is not None
        outline = rewritten or Outline.of(rewrite(text, data, new))
        assert Patch.between(text, outline.text).applied_to(text) == outline.text
        text, data = outline.text, new
        assert same(read_yaml(text, name).data, data)
    assert quick > 3


def test_an_item_with_an_anchor_is_left_to_the_whole_text():
    text = "format: 1\nsubsystems:\n  A: {pfd: &usual 0.1}\n  B: {pfd: *usual}\n"
    data = read_yaml(text, "").data
    assert Outline.of(text).rewritten(data, data | {"subsystems": data["subsystems"] | {"A": {"pfd": "0.2"}}}) is None


def test_patches_both_ways_give_the_result_of_a_fresh_analysis(study):
    path = study("separator-trips")
    session, text = Session(path), path.read_text("utf-8")
    version = session.view(Asked(text=text))["version"]
    (hazard, given), *_ = silforge.load(path).hazards.items()
    for cells in ({"frequency": "0.5"}, {"ipl:1": "Bund", "pfd:1": "0.1"}, {"cause": "Renamed"}):
        edit = PageEdit(
            action="scenarios",
            path=("hazards", "safety"),
            rows=[{"key": [hazard, next(iter(given.causes))], "cells": cells}],
        )
        answer = session.view(Asked(base=version, edits=(edit,)))
        assert (answer["text"], answer["problems"]) == (None, [])
        text, version = answer["patch"].applied_to(text), answer["version"]
    undone = session.view(Asked(base=version, patch=Patch.between(text, path.read_text("utf-8"))))
    assert undone["version"] == session.view(Asked(text=path.read_text("utf-8")))["version"]
    path.write_text(text, "utf-8")
    ours, fresh = session.drafts.of(text).result, silforge.analyse(silforge.load(path))
    assert [each.as_designed for each in ours.criteria] == pytest.approx(
        [each.as_designed for each in fresh.criteria], rel=1e-9, abs=0
    )


def test_a_patch_turns_any_text_into_any_other():
    rng = random.Random(1)
    for _ in range(2000):
        old, new = ("".join(rng.choices("a\n😀", k=rng.randrange(7))) for _ in range(2))
        assert Patch.between(old, new).applied_to(old) == new
    assert Patch.between("a\nb: 1\nc\n", "a\nb: 2\nc\n") == (1, 2, ["b: 2"])
