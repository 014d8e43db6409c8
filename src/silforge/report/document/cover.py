"""What stands on a document's cover, and in the margins of its pages."""

from dataclasses import dataclass

from silforge.study.sections.model import Study
from silforge.version import __version__

_LONGEST_HEADER = 70


@dataclass(frozen=True)
class Cover:
    """All of it is plain text."""

    title: str
    description: str
    facts: tuple[tuple[str, str], ...]
    header: str
    issue: str
    footer: str


def cover_of(study: Study) -> Cover:
    """The cover of any document on a study."""
    file, digest = study.origin.own_file
    title = study.title or study.name or file or "Study"
    facts = [
        ("Revision", study.revision),
        ("Authors", ", ".join(study.authors)),
        ("Study", file),
        ("SHA-256", digest and f"{digest[:16]}…"),
        ("Calculated by", f"silforge {__version__}"),
    ]
    return Cover(
        title,
        study.description or "",
        tuple((name, value) for name, value in facts if value),
        title if len(title) <= _LONGEST_HEADER else f"{title[:_LONGEST_HEADER]}…",
        f"Revision {study.revision[:30]}" if study.revision else "",
        f"silforge {__version__}" + f" · study SHA-256 {digest[:16]}" * bool(digest),
    )
