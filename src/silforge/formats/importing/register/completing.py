"""Makes what a register gives into what a study accepts. Nothing is invented: what is missing is left to be given."""

from collections.abc import Mapping
from typing import Any

from silforge.formats.importing.imported import ImportLog
from silforge.formats.importing.register.tags import vote_in
from silforge.study.building import build_study
from silforge.study.document import Document
from silforge.study.errors import StudyError, quoted
from silforge.study.logic import Logic
from silforge.study.sections.hardware import CHANNEL_KEYS, RATE_KEYS

_WITHOUT_RATES = ("proof_test", "systematic_capability", "useful_life", "response_time")
_OF_OWN_VOTE = ("vote", "beta", "beta_d")


def fault_of(name: str, entry: Mapping[str, Any], study: Mapping[str, Any]) -> str:
    """Why a study would refuse a tag; empty if it would not."""
    devices = {
        key: device for key, device in study["devices"].items() if "channels" in entry or key == entry.get("device")
    }
    data = {"format": "1", "settings": study.get("settings") or {}, "devices": devices, "subsystems": {name: entry}}
    try:
        build_study(Document(data))
    except StudyError as error:
        return error.problems[0].message
    return ""


def add_remark(entry: dict[str, Any], remark: str) -> None:
    """Add a sentence to an item's notes, once."""
    if remark not in (notes := entry.get("notes") or ""):
        entry["notes"] = f"{notes} {remark}".strip()


def complete_tag(name: str, study: dict[str, Any], place: str, log: ImportLog) -> None:
    """Leave a tag's figure to be given if its data are not enough. Those data are kept, as a device."""
    entry = study["subsystems"][name]
    has_rates = "device" in entry or any(key in entry for key in RATE_KEYS)
    if has_rates and "pfd" in entry:
        add_remark(entry, f"The register's PFD is {entry.pop('pfd')}.")
        log.note("not used", place, "the PFD of a tag that has failure rates: silforge works it out.")
    fault = fault_of(name, entry, study) if has_rates else ""
    if has_rates and not fault:
        return
    if voting := [f"{key}: {entry.pop(key)}" for key in _OF_OWN_VOTE if key in entry]:
        add_remark(entry, f"The register gives {', '.join(voting)}.")
    spare = {key: entry.pop(key) for key in CHANNEL_KEYS if key in entry and key not in _WITHOUT_RATES}
    device = entry.pop("device", None)
    if has_rates:
        if spare:
            study["devices"][f"{name}_data"] = study["devices"].get(device, {}) | spare
        way_on = f"write device: {quoted(f'{name}_data' if spare else device)}, which holds its rates."
        add_remark(entry, f"When its data are complete, {way_on}")
        log.note("to give", place, f"{fault} Then {way_on}")
        return
    if spare:
        add_remark(entry, f"The register gives {', '.join(f'{key}: {value}' for key, value in spare.items())}.")
    if "pfd" not in entry:
        log.note("to give", place, f"the failure rates or the PFD of {name}.")


def lacks_beta(vote: Mapping[str, Any]) -> bool:
    """Whether a vote is redundant, and so needs the beta that it does not have."""
    k, n, _ = vote_in(vote["vote"])
    return k < n and "beta" not in vote


def chains_of(vote: Mapping[str, Any]) -> list[list[str]]:
    """The members of a vote, each as a chain."""
    members = vote["of"] if isinstance(vote["of"], list) else [vote["of"]]
    return [list(map(str, each)) if isinstance(each, list) else [str(each)] for each in members]


def as_logic(needs: list[str], votes: Mapping[str, Mapping[str, Any]]) -> list[str] | str:
    """A function's needs, with these votes written out as logic, which claims nothing about common cause."""
    if votes.keys().isdisjoint(needs):
        return needs

    def all_of(terms: list[Logic]) -> Logic:
        return terms[0] if len(terms) == 1 else Logic("and", tuple(terms))

    def term(name: str) -> Logic:
        if name not in votes:
            return Logic("name", name=name)
        chains = tuple(all_of([Logic("name", name=tag) for tag in chain]) for chain in chains_of(votes[name]))
        return Logic("atleast", chains, count=vote_in(votes[name]["vote"]).k)

    return str(all_of([term(name) for name in needs]))
