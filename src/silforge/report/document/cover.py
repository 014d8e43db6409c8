"""What stands on a document's cover, and in the margins of its pages."""

from dataclasses import dataclass

from silforge.report.document.blocks import ReportTable, Row, facts, grid
from silforge.report.document.logo import Logo, read_logo
from silforge.study.sections.document import DocumentControl
from silforge.study.sections.model import Study
from silforge.version import __version__

_REVISION_HEADS = ("Revision", "Date", "Description", "Made by", "Checked by", "Approved by")


@dataclass(frozen=True)
class Cover:
    """All its text is plain."""

    company: str
    logo: Logo | None
    title: str
    description: str
    facts: ReportTable
    revisions: ReportTable
    header: str
    issue: str
    """The document's number and revision, opposite the header."""
    footer: str


def cover_of(study: Study, extract: str = "") -> Cover:
    """The cover of any document on a study. `extract` says what it is limited to, if it is."""
    control, (file, digest) = study.document or DocumentControl(), study.origin.own_file
    title = study.title or study.name or file or "Study"
    revision = study.revision or next(reversed(control.revisions), "")
    known = [
        ("Site", control.site),
        ("Project", control.project),
        ("Document number", control.number),
        ("Revision", revision),
        ("Authors", ", ".join(study.authors)),
        ("Extract", extract),
        ("Calculated by", f"silforge {__version__}" + f", from {file} (SHA-256 {digest[:16]}…)" * bool(digest)),
    ]
    issue = [_cut(control.number or "", 40), revision and f"Revision {_cut(revision, 12)}", extract and "Extract"]
    return Cover(
        control.company or "",
        read_logo(study.origin, control.logo) if control.logo else None,
        title,
        study.description or "",
        facts(known),
        _revisions(control, revision),
        _cut(title, 60),
        " · ".join(filter(None, issue)),
        f"silforge {__version__}" + f" · study SHA-256 {digest[:16]}" * bool(digest),
    )


def _cut(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[:most]}…"


def _revisions(control: DocumentControl, current: str) -> ReportTable:
    """A revision that is not listed gets an empty row to sign, so that no earlier approval seems to cover it."""
    rows: list[Row] = [
        [name, *(text or "" for text in (each.date, each.description, each.made, each.checked, each.approved))]
        for name, each in control.revisions.items()
    ]
    if current not in control.revisions:
        rows.append([current, *[""] * 5])
    return grid("", [_REVISION_HEADS], rows, "revisions", widths=(10, 13, 29, 16, 16, 16))
