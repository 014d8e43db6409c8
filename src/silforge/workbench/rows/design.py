"""A function's design as a grid with a row for each tag, from which its votes and tags are written.

A row's key is the part that the function needs, which is a vote or a tag, and the tag. A function without a design has
a row for each stage, whose key is "" and the stage. Typing in one makes all three, so half a design never passes.
"""

import re
from collections.abc import Iterator, Sequence
from string import ascii_uppercase
from typing import Any, NamedTuple

from silforge.formats.yaml.editing import CannotEdit
from silforge.study.errors import quoted
from silforge.study.fields import Item
from silforge.study.sections.hardware import CHANNEL_KEYS, RATE_KEYS, parse_vote
from silforge.workbench.cells import cell_value, items_at, keys_in, names_in, tidy, title_of
from silforge.workbench.usage import Usage, all_needed, named_by
from silforge.workbench.writing import Editing, RowEdit, called, unused

STAGE_NOUNS = {"sensor": "sensor", "logic-solver": "solver", "final-element": "final element"}
OF_THE_VOTE = ("beta", "beta_d", "degrades_to", "on_detected")
OF_THE_TAG = (*CHANNEL_KEYS, "pfd", "channel_pfd", "name", "trip_point", "action", "source")
_OF_THE_MAKE = (*RATE_KEYS, "mttr", "type", "systematic_capability")
_MOST_CHANNELS = len(ascii_uppercase)


class DesignRow(NamedTuple):
    """One tag, and where it stands in its part."""

    part: str
    tag: str
    channel: int
    place: int
    """Within its channel, which may be a chain such as a solenoid and a valve."""


def chains_of(item: Any) -> list[list[str]]:
    """The channels of a vote of tags; none for anything else."""
    members = keys_in(item).get("of")
    return [names_in(chain) for chain in (members if isinstance(members, list) else names_in(members))]


def design_rows(data: dict[str, Any], function: str) -> Iterator[DesignRow]:
    """The tags of a function, in the order in which it needs them."""
    parts = items_at(data, ("subsystems",)) | items_at(data, ("functions",))
    for part in named_by(keys_in(parts.get(function)).get("needs"), parts):
        for channel, chain in enumerate(chains_of(parts.get(part)) or [[part]]):
            yield from (DesignRow(part, tag, channel, place) for place, tag in enumerate(chain))


def stage_of(data: dict[str, Any], part: str) -> str | None:
    """Whether a part is sensors, a solver or final elements, by its own kind or its members'."""
    subsystems = items_at(data, ("subsystems",))
    names = [part, *names_in(keys_in(subsystems.get(part)).get("of"))]
    kinds = (str(keys_in(subsystems.get(name)).get("kind")).lower() for name in names)
    return next((kind for kind in kinds if kind in STAGE_NOUNS), None)


def is_stand_in(function: str, tag: str) -> bool:
    """Whether a tag still has the name that it was given here, for want of one of the user's."""
    return bool(re.fullmatch(rf"{re.escape(function)} ({'|'.join(STAGE_NOUNS.values())}|channel)( [A-Z])?( \d+)?", tag))


def home_of(own: dict[str, Any], tag: str, key: str) -> tuple[str, str, str]:
    """Where a tag's figure is kept: with its device, if that has it or it is one of a make, and else with the tag."""
    given = items_at(own, ("subsystems", tag))
    device = given.get("device")
    if key in given or key == "proof_test" or not isinstance(device, str) or device not in items_at(own, ("devices",)):
        return "subsystems", tag, key
    is_devices = key in _OF_THE_MAKE or (key in CHANNEL_KEYS and key in items_at(own, ("devices", device)))
    return ("devices", device, key) if is_devices else ("subsystems", tag, key)


def causes_near(data: dict[str, Any], usage: Usage, function: str) -> dict[str, list[tuple[str, ...]]]:
    """The paths of the causes of a function's hazards, by what they are called."""
    found: dict[str, list[tuple[str, ...]]] = {}
    for hazard in dict.fromkeys(
        h for name in (function, *usage.above(function)) for h in usage.in_hazards.get(name, ())
    ):
        for key, cause in items_at(data, ("hazards", hazard, "causes")).items():
            found.setdefault(title_of(key, cause), []).append(("hazards", hazard, "causes", key))
    return found


def add_stage(editing: Editing, function: str, stage: str) -> None:
    """One more group of sensors, solver or group of final elements, which must work too."""
    if stage not in STAGE_NOUNS:
        raise CannotEdit(f"{quoted(stage)} is no stage of a function.")
    design = _Design(editing, function)
    if not design.needs():
        design.start()
        return
    ranks, needs = list(STAGE_NOUNS), design.needs()
    later = (
        n
        for n, part in enumerate(needs)
        if (kind := stage_of(editing.data, part)) and ranks.index(kind) > ranks.index(stage)
    )
    needs.insert(next(later, len(needs)), tag := design.stand_in(stage))
    editing.put(("functions", function, "needs"), needs)
    editing.landed = tag, tag


def edit_design(editing: Editing, path: tuple[str, ...], rows: Sequence[RowEdit]) -> None:
    """`path` is the function's."""
    design, started = _Design(editing, path[-1]), dict[str, str]()
    for edit in rows:
        if edit.key is None or len(edit.key) != 2:
            continue
        part, tag = edit.key
        cells = {key: tidy(text) for key, text in edit.cells.items()}
        if not part and any(cells.values()):
            started = started or design.start()
            tag = started.get(tag, "")
        elif not part:
            continue
        design.select(tag)
        if edit.remove:
            design.remove()
        else:
            design.fill(cells)
            editing.landed = design.row.part, design.row.tag


class _Design:
    row: DesignRow

    def __init__(self, editing: Editing, function: str) -> None:
        if function not in editing.items("functions"):
            raise CannotEdit("this function is no longer in the study.")
        self.editing, self.function = editing, function

    def needs(self) -> list[str]:
        names = all_needed(self.editing.items("functions", self.function).get("needs"), self.editing.parts)
        if names is None:
            raise CannotEdit("this function is written as logic. Change that under Requirement, in What must work.")
        return names

    def start(self) -> dict[str, str]:
        editing, path = self.editing, ("functions", self.function)
        if self.needs():
            raise CannotEdit("this function has a design by now. Type it again.")
        if editing.items(*path).keys() & {"pfd", "pfh"}:
            editing.remarks.append(f"The design takes the place of the figure that {self.function} was given.")
            editing.remove((*path, "pfd"))
            editing.remove((*path, "pfh"))
        tags = {stage: self.stand_in(stage) for stage in STAGE_NOUNS}
        editing.put((*path, "needs"), list(tags.values()))
        return tags

    def stand_in(self, stage: str | None, letter: str = "", like: str = "") -> str:
        name = f"{self.function} {STAGE_NOUNS.get(stage or '', 'channel')} {letter}".strip()
        item = self._figures(like) | {"kind": stage} if stage else {}
        return self.editing.create(("subsystems",), unused(name, self.editing.parts, numbered=False), item)

    def _figures(self, tag: str) -> dict[str, Any]:
        return {
            key: value for key, value in self.editing.items("subsystems", tag).items() if key not in Item.model_fields
        }

    def select(self, tag: str) -> None:
        rows = list(design_rows(self.editing.data, self.function))
        found = next((row for row in rows if row.tag == tag), None) or next(
            (row for row in rows if row.part == tag), None
        )
        if found is None:
            raise CannotEdit("this row is no longer in the design. Type it again.")
        self.row = found

    @property
    def chains(self) -> list[list[str]]:
        return chains_of(self.editing.parts.get(self.row.part))

    def fill(self, cells: dict[str, str]) -> None:
        if cells.get("vote"):
            self._vote(cells["vote"])
        if cells.get("tag"):
            self._tag(cells["tag"])
        if "device" in cells:
            self._device(cells["device"])
        for key, text in cells.items():
            if key in OF_THE_VOTE and (text or self.row[2:] == (0, 0)):
                self._of_the_vote(key, text)
            elif key in OF_THE_TAG:
                self._figure(home_of(self.editing.data, self.row.tag, key), text)
        if "fails" in cells:
            self._fails(cells["fails"])

    def _of_the_vote(self, key: str, text: str) -> None:
        if text and key == "beta" and "vote" not in self.editing.items("subsystems", self.row.part):
            raise CannotEdit("β belongs to a vote such as 1oo2. Type the vote first.")
        self.editing.type_in(("subsystems", self.row.part, key), text)

    def _vote(self, text: str) -> None:
        editing, (part, tag, _, _) = self.editing, self.row
        try:
            vote = parse_vote(text)
        except ValueError as error:
            raise CannotEdit(str(error)) from None
        if part not in editing.items("subsystems") or vote.n > _MOST_CHANNELS:
            raise CannotEdit(f"only tags can be voted here, and at most {_MOST_CHANNELS}. Use Equipment for others.")
        if not self.chains and (vote.diagnostic or editing.items("subsystems", part).keys() & {"vote", "channels"}):
            editing.put(("subsystems", part, "vote"), text)
        elif self.chains or vote.n > 1:
            stage, chains = stage_of(editing.data, part), self.chains or [[tag]]
            part = part if self.chains else self._as_vote(stage)
            for letter in ascii_uppercase[len(chains) : vote.n]:
                chains.append([self.stand_in(stage, letter, each) for each in chains[0]])
            editing.put(("subsystems", part, "vote"), text)
            self._set_chains(part, chains[: vote.n], [name for chain in chains[vote.n :] for name in chain])
            self.select(tag if any(tag in chain for chain in chains[: vote.n]) else part)

    def _as_vote(self, stage: str | None) -> str:
        editing = self.editing
        name = unused(f"{self.function} {STAGE_NOUNS.get(stage or '', 'channel')}s", editing.parts, numbered=False)
        self._replace_need(self.row.part, [editing.create(("subsystems",), name, {"kind": stage} if stage else {})])
        return name

    def _replace_need(self, old: str, new: list[str]) -> None:
        editing, path = self.editing, ("functions", self.function)
        editing.put(
            (*path, "needs"), [name for each in self.needs() for name in (new if each == old else [each])] or None
        )
        if old in (shares := editing.items(*path, "allocate")) and new and old not in new:
            editing.put((*path, "allocate"), {new[0] if key == old else key: share for key, share in shares.items()})

    def _set_chains(self, part: str, chains: list[list[str]], gone: Sequence[str]) -> None:
        self.editing.put(("subsystems", part, "of"), [chain if len(chain) > 1 else chain[0] for chain in chains])
        self._drop(gone)

    def _drop(self, tags: Sequence[str]) -> None:
        """A tag with the user's own name and figures stays under Equipment."""
        for tag in tags:
            is_ours = is_stand_in(self.function, tag) and tag not in (usage := Usage(self.editing.data)).in_parts
            if is_ours and tag not in usage.in_hazards and not self._is_a_cause(tag):
                self.editing.remove(("subsystems", tag))
            else:
                self.editing.drop_if_unused(tag, ("kind",))

    def _named_in(self, text: str) -> list[str]:
        editing, old = self.editing, self.row.tag
        texts = [text] if text in editing.parts else [each.strip() for each in text.split("+") if each.strip()]
        names = [called(each, editing.parts) or each for each in texts]
        present = {name for row in design_rows(editing.data, self.function) for name in row[:2]} | {self.function}
        if twice := next((name for name in names if names.count(name) > 1 or (name != old and name in present)), None):
            raise CannotEdit(f"{quoted(twice)} is in this function already. Type another tag.")
        return names

    def _tag(self, text: str) -> None:
        """A new name renames the tag, unless others count on it. A known one is shared. "A + B" is a chain."""
        editing, old = self.editing, self.row.tag
        names = self._named_in(text)
        if not names or names == [old]:
            return
        stage, known = stage_of(editing.data, self.row.part), [name for name in names if name in editing.parts]
        if old not in names and names[0] not in known and not Usage(editing.data).is_shared(old):
            editing.rename(editing.part_path(old), old := names[0])
            self.select(old)
        for name in (name for name in names if name not in editing.parts):
            editing.create(("subsystems",), name, {"kind": stage} if stage else {})
        if names != [old]:
            self._replace(names)
        self.select(names[0])
        usage = Usage(editing.data)
        editing.remarks += [f"{n} is shared with {where}." for n in known if (where := usage.where(n, self.function))]

    def _replace(self, names: list[str]) -> None:
        part, tag, channel, place = self.row
        if chains := self.chains:
            chains[channel][place : place + 1] = names
            self._set_chains(part, list(filter(None, chains)), [tag])
        else:
            self._replace_need(part, names)
            self._drop([tag])

    def remove(self) -> None:
        part, tag, channel, _ = self.row
        chains = self.chains
        if chains == [[tag]]:
            self._replace_need(part, [])
            self.editing.drop_if_unused(part, ("kind", "vote", "of", *OF_THE_VOTE))
            self._drop([tag])
            return
        self._replace([])
        if chains and len(chains[channel]) == 1:
            needed = re.match("[0-9]{1,4}", str(self.editing.items("subsystems", part).get("vote")))
            vote = f"{min(int(needed[0]) if needed else 1, len(chains) - 1)}oo{len(chains) - 1}"
            self.editing.put(("subsystems", part, "vote"), vote)
            self.editing.remarks.append(f"The vote is now {vote}.")

    def _device(self, text: str) -> None:
        editing = self.editing
        name = text and (called(text, editing.items("devices")) or editing.create(("devices",), text, {}))
        self._figure(("subsystems", self.row.tag, "device"), name)

    def _figure(self, path: tuple[str, str, str], text: str) -> None:
        """A figure that is new for the first channel goes to the others too, for as long as they are all alike."""
        editing, (_, tag, channel, place), chains = self.editing, self.row, self.chains
        if path[0] == "subsystems" and tag not in editing.items("subsystems"):
            raise CannotEdit(f"{quoted(tag)} is no tag. Change it on its own page.")
        value, old = cell_value(text, path), editing.items(*path[:2]).get(path[2])
        alike: list[str] = []
        if path[0] == "subsystems" and not channel and old is None and path[2] in ("device", "pfd", *CHANNEL_KEYS):
            usage, others = Usage(editing.data), [chain[place] for chain in chains[1:] if len(chain) == len(chains[0])]
            alike = [each for each in others if self._figures(each) == self._figures(tag) and not usage.is_shared(each)]
        for name in (path[1], *alike):
            editing.put((path[0], name, path[2]), value)
        if path[0] == "devices" and old is not None and old != value:
            editing.remarks.append(f"This has changed for every tag of the device {path[1]}.")

    def _is_a_cause(self, tag: str) -> bool:
        causes = (keys_in(keys_in(hazard).get("causes")) for hazard in self.editing.items("hazards").values())
        return any(tag in names_in(keys_in(cause).get("fails")) for each in causes for cause in each.values())

    def _fails(self, text: str) -> None:
        """Name the causes that are this tag's failure, with a semicolon between them."""
        editing, tag = self.editing, self.row.tag
        near = causes_near(editing.data, Usage(editing.data), self.function)
        typed = [text] if text in near else [each.strip() for each in text.split(";") if each.strip()]
        if unknown := next((each for each in typed if not called(each, near)), None):
            raise CannotEdit(f"{quoted(unknown)} is no cause of this function's hazards. Choose one from the list.")
        chosen = {called(each, near) for each in typed}
        for title, paths in near.items():
            lists = {path: names_in(editing.items(*path).get("fails")) for path in paths}
            if (title in chosen) != any(tag in names for names in lists.values()):
                for path, names in lists.items():
                    chances = keys_in(editing.items(*path).get("fails"))
                    new = [*(name for name in names if name != tag), *[tag] * (title in chosen)]
                    value = {name: chances.get(name, "1") for name in new} if chances else new
                    editing.put((*path, "fails"), value or None)
