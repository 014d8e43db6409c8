"""Adds a register to a study, joined by tag. Where the two disagree, a blocking action says so."""

import re
from collections.abc import Iterator, Mapping
from copy import deepcopy
from typing import Any

from silforge.formats.importing.register.completing import (
    add_remark,
    as_logic,
    chains_of,
    complete_tag,
    fault_of,
    lacks_beta,
)
from silforge.formats.importing.register.headings import PARTS
from silforge.formats.importing.register.reader import Register, unused
from silforge.formats.importing.register.tags import join_key
from silforge.formats.importing.register.values import TEXTS, safer, same
from silforge.formats.importing.scenarios import shared_tag, tags_in
from silforge.study.errors import quoted
from silforge.study.fields import Item
from silforge.study.sections.hardware import CHANNEL_KEYS, RATE_KEYS

_SECTIONS = ("devices", "subsystems", "functions")
_FIGURES = ("pfd", "human", "tree", "of", "channels", "vote", "device", *RATE_KEYS)
_OF_A_CLAIM = {*Item.model_fields, "kind", "status", "pfd", "coverage", "proof_test"}

Entry = dict[str, Any]


def merge(study_data: Mapping[str, Any], register: Register) -> dict[str, Any]:
    """The data of a valid study with the register added, and its questions as blocking actions.

    The study's data are not changed. The register's log gains the notes of the merge.
    """
    merged = _Merge(study_data, register)
    merged.run()
    return with_questions({key: value for key, value in merged.data.items() if value or key not in _SECTIONS}, register)


def with_questions(data: dict[str, Any], register: Register) -> dict[str, Any]:
    """The data with an action for each question that they do not have already, open or closed."""
    actions = dict(data.get("actions") or {})
    asked = {(action.get("text"), action.get("where")) for action in actions.values()}
    number = 0
    for note in (note for note in register.log.notes() if note.kind == "to answer"):
        if (note.message, where := re.sub(r"^.*[/\\]", "", note.place)) not in asked:
            number += 1
            actions[unused(f"register_{number}", actions)] = {"text": note.message, "where": where, "blocking": True}
    return data | {"actions": actions} if actions else data


def _mentioned(name: str, entry: Entry) -> set[str]:
    return {*tags_in(name.replace("_", " ")), *tags_in(str(entry.get("name") or ""))}


def _names(value: Any) -> list[str]:
    return [str(each) for each in value] if isinstance(value, list | dict) else [str(value)] if value else []


def _vote_key(vote: Entry) -> tuple[str, frozenset[frozenset[str]]]:
    return str(vote.get("vote")).lower().replace(" ", ""), frozenset(map(frozenset, chains_of(vote)))


class _Merge:
    def __init__(self, study: Mapping[str, Any], register: Register) -> None:
        self.data: Entry = deepcopy(dict(study))
        for section in _SECTIONS:
            self.data[section] = {name: entry or {} for name, entry in (self.data.get(section) or {}).items()}
        self.devices, self.subsystems, self.functions = (self.data[section] for section in _SECTIONS)
        self.before = {section: dict(self.data[section]) for section in _SECTIONS}
        self.known = {section: {join_key(name): name for name in self.data[section]} for section in _SECTIONS}
        self.new, self.places, self.log = deepcopy(register.data), register.places, register.log
        self.set_aside = register.set_aside
        self.ids: dict[str, str] = {}
        """The id in the study of each of the register's tags and votes."""
        self.kinds: dict[str, str | None] = {}
        self.spellings: dict[str, str] = {}
        """The register's name for each tag, by its id in the study."""
        self.open_votes: dict[str, Entry] = {}
        self.tags_of: dict[str, set[str]] = {}
        """The tags of each function that has been given its hardware."""
        self.layers = {name for cause in self._causes() for name in _names(cause.get("layers"))}

    def run(self) -> None:
        for name, entry in self.new["devices"].items():
            self._device(name, entry)
        for name, entry in self.new["subsystems"].items():
            if "of" not in entry:
                self._tag(name, entry)
        votes = {_vote_key(entry): name for name, entry in self.subsystems.items() if entry.get("of")}
        for name, entry in self.new["subsystems"].items():
            if "of" in entry:
                self._vote(name, entry, votes)
        claims = self._claims()
        for name, entry in self.new["functions"].items():
            self._function(name, entry, claims.get(name))
        self._shared_equipment()

    def _causes(self) -> Iterator[Entry]:
        for hazard in (self.data.get("hazards") or {}).values():
            yield from (each for each in ((hazard or {}).get("causes") or {}).values() if isinstance(each, dict))

    def _joined(self, name: str, old: Entry, new: Entry, place: str) -> Entry:
        """What the register adds to an item of the study, and the safer of each pair of values that differ."""
        changes = {}
        for key, value in new.items():
            if old.get(key) is None:
                changes[key] = value
            elif not same(key, old[key], value):
                message = (
                    f"the {key} of {name} is {quoted(value)} in the register, and {quoted(old[key])} in the study."
                )
                if key in TEXTS:
                    self.log.note("not used", place, f"{message} The study's stays.")
                else:
                    changes[key] = safer(key, old[key], value)
                    self.log.ask(place, f"{message} Meanwhile it is {quoted(changes[key])}. Check which holds.")
        return changes

    def _device(self, name: str, entry: Entry) -> None:
        own = self.known["devices"].setdefault(join_key(name), name)
        old = self.devices.get(own, {})
        self.devices[own] = old | self._joined(own, old, entry, self.places["devices", name])

    def _with_device(self, entry: Entry) -> Entry:
        device = self.devices.get(entry.get("device"), {})
        return {key: device[key] for key in CHANNEL_KEYS if key in device} | entry

    def _tag(self, name: str, entry: Entry) -> None:
        place, own = self.places["subsystems", name], self.known["subsystems"].get(join_key(name))
        if entry.get("status") == "existing" and own is None:
            del entry["status"]
        if (device := entry.pop("device", None)) and join_key(device) in self.known["devices"]:
            entry["device"] = self.known["devices"][join_key(device)]
            rates = {key: entry[key] for key in RATE_KEYS if key in entry}
            entry |= self._joined(name, self.devices[entry["device"]], rates, place)
        elif device:
            entry["description"] = device
        if own is None:
            own = unused(name, self.subsystems, self.functions, self.new["functions"])
            self.subsystems[own] = entry
            complete_tag(own, self.data, place, self.log)
        else:
            self._known_tag(own, entry, place)
        self.ids[name], self.kinds[own] = own, entry.get("kind")
        self.spellings[own] = name

    def _known_tag(self, name: str, entry: Entry, place: str) -> None:
        old = self.subsystems[name]
        has_figure = any(old.get(key) is not None for key in _FIGURES)
        if name in self.layers and not (old.get("device") or old.keys() & {*RATE_KEYS}):
            message = f"{name} is a whole layer in the study, and one tag in the register. It keeps the study's figure."
            self.log.ask(place, f"{message} Make the layer a function that needs this tag and the rest of its loop.")
            return
        changes = self._joined(name, self._with_device(old), self._with_device(entry), place)
        inherited = self._with_device({"device": (old | changes).get("device")})
        joined = old | {key: value for key, value in changes.items() if key in old or inherited.get(key) != value}
        if not has_figure:
            self.subsystems[name] = joined
            complete_tag(name, self.data, place, self.log)
        elif joined != old and (fault := "tree" not in old and fault_of(name, joined, self.data)):
            given = ", ".join(f"{key}: {value}" for key, value in changes.items() if key not in TEXTS)
            self.log.ask(place, f"{name} stays as in the study, though the register gives {given}. With both, {fault}")
        else:
            self.subsystems[name] = joined

    def _vote(self, name: str, entry: Entry, votes: Mapping[Any, str]) -> None:
        place = self.places["subsystems", name]
        chains = [[self.ids[tag] for tag in chain] for chain in chains_of(entry)]
        entry["of"] = [chain[0] if len(chain) == 1 else chain for chain in chains]
        if entry["vote"].endswith("D"):
            entry["vote"] = "1oo2"
            self.log.ask(place, "1oo2D is read as 1oo2. For its own model, make the two tags one subsystem.")
        if own := votes.get(_vote_key(entry)):
            betas: Entry = {key: entry[key] for key in ("beta", "beta_d") if key in entry}
            self.subsystems[own] = self.subsystems[own] | self._joined(own, self.subsystems[own], betas, place)
        else:
            own = unused(name, self.subsystems, self.functions, self.new["functions"], self.open_votes)
            (self.open_votes if lacks_beta(entry) else self.subsystems)[own] = entry
        self.ids[name] = own

    def _tags_in(self, function: Entry) -> set[str]:
        entries = [(name, self.new["subsystems"][name]) for name in function.get("needs", ())]
        voted = {tag for _, each in entries if "of" in each for chain in chains_of(each) for tag in chain}
        return voted | {self.ids[name] for name, each in entries if "of" not in each}

    def _claims(self) -> dict[str, str]:
        """The study's id for each function of the register: that of the same id, or else the one with its tags."""
        found = {}
        for name in self.new["functions"]:
            if own := self.known["functions"].get(join_key(name)) or self.known["subsystems"].get(join_key(name)):
                found[name] = own
        return found | self._claims_by_tag(found)

    def _claims_by_tag(self, by_id: Mapping[str, str]) -> dict[str, str]:
        taken, found = {*by_id.values(), *self.ids.values()}, {}
        marks = {
            name: {name, *(self.spellings[tag] for tag in self._tags_in(entry))}
            for name, entry in self.new["functions"].items()
            if name not in by_id
        }
        layers = {name: each for name, each in self.before["subsystems"].items() if each.get("kind") == "sis"}
        fitting: dict[str, list[str]] = {}
        for own, entry in (layers | self.before["functions"]).items():
            tags = _mentioned(own, entry)
            if tags and own not in taken:
                names = [name for name in marks if name in tags] or [name for name in marks if tags <= marks[name]]
                if len(names) == 1:
                    fitting.setdefault(names[0], []).append(own)
        for name, (own, *others) in fitting.items():
            if not others:
                found[name] = own
                self.log.note("assumed", self.places["functions", name], f"{name} is the study's {own}, by its tags.")
        return found

    def _function(self, name: str, entry: Entry, own: str | None) -> None:
        place, tags = self.places["functions", name], self._tags_in(entry)
        if own and not self._can_take_hardware(own):
            message = f"the study's {own} has a cost, a common cause or a figure that hardware cannot replace"
            self.log.ask(place, f"{message}, so the register's {name} is added beside it. Make them one.")
            own = None
        if own is None:
            own = unused(name, self.subsystems, self.functions)
            if self.layers and self.before["functions"]:
                self.log.note("assumed", place, f"{name} is new to the study: no cause has it among its layers.")
        elif own in self.subsystems:
            self.functions[own] = self.subsystems.pop(own)
        old = self.functions.get(own, {})
        needs, target = entry.pop("needs", None), entry.pop("target", {})
        if entry.get("status") == "existing" and "status" not in old:
            del entry["status"]
        joined = self.functions[own] = old | self._joined(own, old, entry, place)
        self.places.setdefault(("functions", own), place)
        if target:
            self._target(own, target, place)
        if needs:
            self._hardware(own, [self.ids[each] for each in needs], tags, place)
        elif not any(joined.get(key) for key in ("needs", "pfd", "pfh")):
            self.log.note("to give", place, f"the tags or the PFD of {own}.")

    def _target(self, name: str, target: Entry, place: str) -> None:
        function = self.functions[name]
        if str(function.get("allocate") or "false").lower() not in ("false", "no"):
            add_remark(function, f"The register's target is {target_text(target)}.")
            self.log.note("not used", place, "the register's target, where the study works out its own.")
            self.set_aside[name] = target
            return
        given = {f"target_{key}": value for key, value in (function.get("target") or {}).items()}
        given |= self._joined(name, given, {f"target_{key}": value for key, value in target.items()}, place)
        function["target"] = {key.removeprefix("target_"): value for key, value in given.items()}

    def _can_take_hardware(self, name: str) -> bool:
        groups = (self.data.get("common_cause") or {}).values()
        if any(name in _names((group or {}).get("members")) for group in groups):
            return False
        if name in self.subsystems:
            return self.subsystems[name].keys() <= _OF_A_CLAIM and name not in self.ids.values()
        return "cost" not in self.functions[name]

    def _hardware(self, name: str, needs: list[str], tags: set[str], place: str) -> None:
        function = self.functions[name]
        kinds = {self.kinds[tag] for tag in tags}
        missing = [] if None in kinds else [kind for kind in PARTS if kind not in kinds]
        gaps = {"logic_solver" if kind == "logic-solver" else f"{name}_{kind}": kind for kind in missing}
        written = as_logic([*needs, *gaps], self.open_votes)
        if old := function.get("needs"):
            if old != written and set(_names(old)) not in (set(needs), {*needs, *gaps}):
                shown = ", ".join(_names(as_logic(needs, self.open_votes)))
                self.log.ask(place, f"in the register, {name} needs {shown}. The study's needs stay. Check which hold.")
            return
        for gap, kind in gaps.items():
            self.subsystems.setdefault(gap, {"kind": kind})
            self.log.note("to give", place, f"the rates or the PFD of {gap}: the register lists no {kind}.")
        for vote in (self.open_votes[each] for each in needs if each in self.open_votes):
            members = ", ".join(" + ".join(chain) for chain in chains_of(vote))
            remedy = "Add a beta column to the register, or make them a subsystem with `vote`, `of` and `beta`."
            self.log.ask(place, f"the {vote['vote']} vote of {members} has no beta for its common cause. {remedy}")
        for key in (key for key in ("pfd", "pfh") if function.get(key) is not None):
            add_remark(function, f"Its {key.upper()} was claimed as {function.pop(key)}.")
            self.log.note("assumed", place, "the register's hardware replaces the figure that the study claimed.")
        function["needs"], self.tags_of[name] = written, tags

    def _shared_equipment(self) -> None:
        """A function's tags may be those of a cause, or of another layer against it, which the study did not know."""
        items = self.before["subsystems"] | self.before["functions"]
        for cause in self._causes():
            layers = _names(cause.get("layers"))
            for name in (name for name in layers if name in self.tags_of):
                tags, place = self.tags_of[name], self.places["functions", name]
                for tag in sorted(tags):
                    fails = _names(cause.get("fails"))
                    if (
                        shared_tag({self.spellings[tag]}, _mentioned("", cause))
                        and tag not in fails
                        and name not in fails
                    ):
                        message = f"the cause {quoted(cause['name'])} names {tag}, which {name} needs."
                        self.log.ask(
                            place, f"{message} If the cause is its failure, list it under the cause's `fails`."
                        )
                for other in (each for each in layers if each not in self.tags_of and each not in tags):
                    entry = items.get(other, {})
                    if not entry.get("needs") and (
                        shared := shared_tag({self.spellings[each] for each in tags}, _mentioned(other, entry))
                    ):
                        message = (
                            f"{name} needs {shared}, and the layer {other} seems to use it too, against one cause."
                        )
                        self.log.ask(place, f"{message} If so, make {other} a function that needs {shared}.")


def target_text(target: Mapping[str, str]) -> str:
    """Such as "SIL 2, PFD 0.004"."""
    return ", ".join(f"{key.upper()} {value}" for key, value in target.items())
