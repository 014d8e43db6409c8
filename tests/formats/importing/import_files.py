"""Builders of the files that the import tests read, and views of what comes of them."""

import io
import zipfile
from pathlib import Path

import openpyxl

from silforge import analyse
from silforge.formats.importing import import_file

SAMPLES = Path(__file__).parents[3] / "examples" / "imports"


def workbook(rows, change=None, title="LOPA"):
    """An xlsx file with these rows. `change` may edit the sheet before it is saved."""
    book = openpyxl.Workbook()
    book.active.title = title
    for row in rows:
        book.active.append(row)
    if change:
        change(book.active)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def patched(content, change, part="xl/worksheets/sheet1.xml"):
    """A workbook with the bytes of one part changed."""
    saved = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return saved.getvalue()


def imported(*lines, columns=None):
    """The import of a CSV file with these lines."""
    return import_file("\n".join(lines).encode(), "a.csv", columns)


def frequencies(study):
    """Each hazard's frequency as designed, in each of its dimensions."""
    result = analyse(study)
    return [
        result.hazards[name].consequences[dimension][segment].as_designed
        for name, hazard in study.hazards.items()
        for dimension, segments in hazard.consequences.items()
        for segment in segments
    ]


def notes(result, kind):
    """The notes of one kind, as text."""
    return "\n".join(str(note) for note in result.notes if note.kind == kind)


def blocking(result):
    """The study's blocking actions, as text."""
    return "\n".join(f"{each.where}: {each.text}" for each in result.study.actions.values() if each.blocking)


def causes_per_hazard(result):
    return [len(hazard.causes) for hazard in result.study.hazards.values()]


def without_sif(result):
    """Each hazard's frequency with no credit for a function whose target is sought."""
    hazards = analyse(result.study).hazards.values()
    return [sum(cause.intermediate for cause in hazard.causes.values()) for hazard in hazards]


def limits(result):
    """Each hazard's limits, by dimension."""
    criteria = result.study.criteria
    return [
        {name: criteria[name].tolerable(next(iter(segments))).value for name, segments in hazard.consequences.items()}
        for hazard in result.study.hazards.values()
    ]
