"""The tags and the votes in a register's cells."""

import re
from dataclasses import dataclass

from silforge.formats.importing.scenarios import one_line, tags_in
from silforge.study.sections.hardware import Vote, parse_vote

Chain = tuple[str, ...]
"""Tags that must all work, such as a solenoid and its valve."""

_VOTE = re.compile(r"[(\[]?\b(\d{1,3}) ?(?:oo|out of|-out-of-) ?(\d{1,3}) ?(d?)\b[)\]]?:?", re.IGNORECASE)
_BETWEEN = re.compile(r"[,;\n&]| / | and | or ", re.IGNORECASE)
_WITHIN = re.compile(r"\+|->|→| with | via ", re.IGNORECASE)
_CHANNELS = re.compile(r"(\S*\d)[- ]?([A-Z](?:/[A-Z])+)")
_EQUIPMENT = re.compile(r"(?<![\w-])[A-Z]-\d+[A-Z]?\b")
_RANGE = re.compile(
    r"\d[A-Z]? (?:to|thru|through) \S*\d|\.\.|…|\d[A-Z][-–~][A-Z]\b|\b\d+ ?[x×] |[ (][x×] ?\d|\d off\b| or "
)
_KIND_WORDS = {
    "logic-solver": r"logic|solver|\bplc\b|\bls\b|controller|\bcpu\b",
    "final-element": r"final|\bfe\b|valve|solenoid|actuator|output|contactor|breaker|\bdo\b",
    "sensor": r"sensor|transmitter|switch|initiator|input|detector|\b[ad]i\b",
}
_KIND_LETTERS = {
    "logic-solver": r"PLC|SIS|SLS|CPU",
    "final-element": r"[A-Z]{1,4}V|[A-Z]{1,2}Y|MCC",
    "sensor": r"[A-Z]{1,3}(?:T|S|SHH?|SLL?)",
}
_LONGEST = 2000


@dataclass(frozen=True)
class Listed:
    """Tags that stand together in a cell, with the vote that is written beside them."""

    chains: tuple[Chain, ...]
    vote: Vote | None = None
    unclear: bool = False
    """The text may stand for more tags than were found in it."""


def vote_in(text: str) -> Vote:
    """The vote in a cell such as 2oo3, 2 out of 3 or single. Raises ValueError."""
    if text.lower() in ("single", "simplex"):
        return Vote(1, 1)
    found = _VOTE.fullmatch(text)
    return parse_vote(f"{found[1]}oo{found[2]}{found[3]}" if found else text)


def vote_text(vote: Vote) -> str:
    """As a study writes it."""
    return f"{vote.k}oo{vote.n}{'D' * vote.diagnostic}"


def join_key(name: str) -> str:
    """What is alike in all spellings of one tag: pt 101, PT-0101 and PT101."""
    return " ".join(part.lstrip("0") or "0" for part in re.findall(r"\d+|[^\W\d_]+", name.upper())) or name


def listed_in(text: str) -> list[Listed]:
    """What a cell of tags holds. It has one group or, if it has several votes, one on each line. Raises ValueError."""
    if len(text) > _LONGEST:
        raise ValueError(f"the cell is over the limit of {_LONGEST:,} characters. Give each group a row.")
    groups = []
    for line in re.split("[;\n]", text) if len(_VOTE.findall(text)) > 1 else [text]:
        votes = [vote_in(found[0]) for found in _VOTE.finditer(line)]
        rest = _VOTE.sub(" ", line)
        if chains := _chains(rest):
            found = " ".join(tag for chain in chains for tag in chain)
            lost = any(digits not in found for digits in re.findall(r"\d+", rest))
            unclear = lost or len(votes) > 1 or bool(_RANGE.search(rest.replace(" or ", ",") if votes else rest))
            groups.append(Listed(chains, votes[0] if len(votes) == 1 else None, unclear))
    return groups


def _chains(text: str) -> tuple[Chain, ...]:
    chains: list[Chain] = []
    for piece in filter(None, (each.strip(" ()[]:.-•") for each in _BETWEEN.split(text))):
        if chains and (sibling := _sibling(chains[-1][-1], piece)):
            chains.append((sibling,))
            continue
        links = [tags for link in _WITHIN.split(piece) if (tags := _tags(one_line(link).strip("()[] ")))]
        if len({len(tags) for tags in links}) == 1:
            chains += zip(*links, strict=True)
        elif links:
            chains.append(tuple(tag for tags in links for tag in tags))
    return tuple(dict.fromkeys(chains))


def _sibling(before: str, piece: str) -> str | None:
    """The tag that a bare letter or number stands for, as in `PT-101A, B, C` and `XV-101, 102`."""
    end = r"(?<=\d)[A-Z]$" if re.fullmatch("[A-Z]", piece) else rf"\d{{{len(piece)}}}$" if piece.isdigit() else None
    return re.sub(end, piece, before) if end and re.search(end, before) else None


def _tags(text: str) -> tuple[str, ...]:
    if channels := _CHANNELS.fullmatch(text):
        return tuple(spelt(channels[1] + letter) for letter in channels[2].split("/"))
    if not re.search("[ /]", text):
        return (spelt(text),) if text else ()
    if "/" in text and all(re.fullmatch(r"\S*[A-Za-z]\S*\d\S*", each) for each in text.split("/")):
        return tuple(map(spelt, text.split("/")))
    tags = tags_in(text)
    return (*tags, *_EQUIPMENT.findall(text)) if tags else (text,)


def spelt(name: str) -> str:
    """A name in the spelling that all imports give to a tag, if it is one."""
    tags = tags_in(name)
    return tags[0] if len(tags) == 1 and join_key(tags[0]) == join_key(name) else name


def kind_named(text: str) -> str:
    """The part of a function that words such as "Pressure transmitter" name; empty if they name none."""
    return next((kind for kind, words in _KIND_WORDS.items() if re.search(words, text.lower())), "")


def kind_of_tag(tag: str) -> str:
    """The part of a function that a tag's letters show; empty if they show none."""
    letters = re.findall("[A-Z]{2,}", tag)[:1]
    return next((kind for kind, known in _KIND_LETTERS.items() if letters and re.fullmatch(known, letters[0])), "")


def loop_of(tag: str) -> str:
    """A tag without its letters: SOV-101A and XV-101A are both of 101A."""
    return join_key(re.sub("[A-Z]{2,}", "", tag, count=1))
