"""Names as other systems store them."""

import unicodedata

import pytest

from silforge.formats.importing import import_file

LOPA = """Consequence,Cause,Frequency (/yr),BPCS,TMEL
Débordement,Level loop fails,0.1,0.1,1e-4
{},Wrong lineup,0.2,0.1,1e-4
"""
REGISTER = """SIF,Sensors,Voting,Test interval (months),Lambda DU (/h)
Débordement,LT-1,1oo1,12,1e-6
"""


def test_an_accent_stored_apart_from_its_letter_makes_no_second_hazard():
    apart = import_file(LOPA.format(unicodedata.normalize("NFD", "Débordement")).encode(), "lopa.csv")
    assert apart.data == import_file(LOPA.format("Débordement").encode(), "lopa.csv").data
    assert len(apart.data["hazards"]) == 1


@pytest.mark.parametrize(("text", "kind"), [(LOPA.format("Débordement"), "lopa"), (REGISTER, "register")])
@pytest.mark.parametrize(("encoding", "notes"), [("cp1252", 1), ("utf-8", 0)])
def test_an_assumed_encoding_is_said(text, kind, encoding, notes):
    imported = import_file(text.encode(encoding), "sheet.csv")
    assert imported.kind == kind
    assert sum("Windows-1252" in note.message for note in imported.notes) == notes
