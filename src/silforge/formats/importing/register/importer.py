"""From the sheets of a register to a checked study: a new one, or one that exists with the register added."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import PureWindowsPath

from silforge.analysis.pipeline import analyse
from silforge.formats.importing.imported import Imported
from silforge.formats.importing.register.merging import merge, target_text, with_questions
from silforge.formats.importing.register.reader import Register, read_register
from silforge.formats.importing.text import note_encoding, read_composed
from silforge.formats.spreadsheet.cells import chosen_sheets
from silforge.formats.spreadsheet.reader import Sheet
from silforge.methods.sil import within
from silforge.study.building import build_study
from silforge.study.document import Document
from silforge.study.errors import refusal
from silforge.study.sections.model import Study

NO_MAPPING = "a SIF register or an instrument list takes no mapping. Name its columns with --column."


def import_register(
    sheets: Sequence[Sheet], columns: Mapping[str, str] | None = None, into: Study | None = None
) -> Imported | None:
    """The study that a register gives, alone or added `into` a study; None if the sheets hold no register."""
    register = read_register(sheets, columns)
    if register is None:
        return None
    name = sheets[0].file
    if not register.data["subsystems"] and not register.data["functions"]:
        raise refusal(name, "the register has headings and no rows. Give it a function or a tag.")
    base = into.origin if into else Document({"format": 1, "title": PureWindowsPath(name).stem}, name)
    data = merge(base.data, register)
    places = register.places | {path: base.place(path) for path in base.places}
    if register.set_aside:
        _compare_targets(build_study(replace(base, data=data, places=places)), register)
        data = with_questions(data, register)
    note_encoding(sheets, register.log)
    notes = register.log.notes()
    document = replace(base, data=data, places=places, sha256={}, notes=(*base.notes, *map(str, notes)))
    return Imported("register", data, build_study(document), places, notes)


def add_register(
    study: Study, content: bytes, name: str, columns: Mapping[str, str] | None = None, sheet: str | None = None
) -> Imported:
    """A study with the register in a file added: that of one `sheet`, or of all that are visible."""
    chosen = chosen_sheets(read_composed(content, name), name, sheet)
    if (imported := import_register(chosen, columns, study)) is None:
        cause = "there is no register: no row has a heading such as Tag or Sensors beside one such as Voting or λDU."
        raise refusal(name, f'{cause} Name the columns, as in --column "B=tag" --column "E=test interval (months)".')
    return imported


def _compare_targets(study: Study, register: Register) -> None:
    """A design that meets the study's target must not pass unasked where the register demands more."""
    functions = analyse(study).functions
    for name, theirs in register.set_aside.items():
        ours, place = functions[name].target, register.places["functions", name]
        sil, pfd = (ours.sil, ours.pfd) if ours else (None, None)
        message = f"the register's target for {name} is {target_text(theirs)}"
        if sil is None or pfd is None:
            register.log.ask(place, f"{message}, and the study's is not determined. Compare them once it is.")
        elif int(theirs.get("sil", 0)) > sil or not within(pfd, float(theirs.get("pfd", 1))):
            register.log.ask(place, f"{message}; the study asks only for SIL {sil}, PFD {pfd:.3g}. Check which holds.")
        elif int(theirs.get("sil", sil)) < sil or not within(float(theirs.get("pfd", 0)), 1.05 * pfd):
            register.log.note("differs", place, f"{message}; the study asks for SIL {sil}, PFD {pfd:.3g}, which holds.")
