"""The logic of `needs` and of outcome rules. A name means "it works".

rule  = "otherwise" | any
any   = all {"or" all}
all   = term {"and" term}
term  = "not" term | "(" any ")" | "atleast" "(" count {"," any} ")" | "atleast" count "of" name | name

The last form but one asks how many channels of a vote work. Its terms are those channels, once a study has them.
"""

import re
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from silforge.study.errors import quoted

MAX_NESTING = 32
MAX_LENGTH = 100_000

_KEYWORDS = frozenset({"and", "or", "not", "atleast", "otherwise"})
_BARE_NAME = r"\w[\w.\-/#]*"
_TOKEN = re.compile(rf"""\s*(?:"([^"]+)"|'([^']+)'|“([^”]+)”|({_BARE_NAME})|(\S))""")


@dataclass(frozen=True)
class Logic:
    """A node of a logic expression."""

    op: Literal["name", "and", "or", "not", "atleast", "channels", "otherwise"]
    terms: tuple["Logic", ...] = ()
    name: str = ""
    count: int = 0

    def names(self) -> Iterator[str]:
        """Every name in the expression, in order, repeats included."""
        if self.op in ("name", "channels"):
            yield self.name
        for term in self.terms:
            yield from term.names()

    def atoms(self) -> Iterator["Logic"]:
        """The questions that it asks as it was written: each name, and each count of a vote's channels."""
        if self.op in ("name", "channels"):
            yield self
        else:
            for term in self.terms:
                yield from term.atoms()

    def walk(self) -> Iterator["Logic"]:
        """This node and all below it."""
        yield self
        for term in self.terms:
            yield from term.walk()

    def shape(self, places: Mapping[str, int]) -> Hashable:
        """The expression with a number in place of each name: what logic of the same make-up has in common."""
        return places[self.name] if self.op == "name" else (self.op, self.count, *(t.shape(places) for t in self.terms))

    def depth(self) -> int:
        """The number of levels."""
        return 1 + max((term.depth() for term in self.terms), default=0)

    def __str__(self) -> str:
        if self.op == "name":
            if re.fullmatch(_BARE_NAME, self.name) and self.name.lower() not in _KEYWORDS:
                return self.name
            return f"'{self.name}'" if '"' in self.name else f'"{self.name}"'
        if self.op == "channels":
            return f"atleast {self.count} of {Logic('name', name=self.name)}"
        if self.op == "atleast":
            return f"atleast({self.count}, {', '.join(map(str, self.terms))})"
        terms = [f"({term})" if term.op in ("and", "or") else str(term) for term in self.terms]
        if self.op == "not":
            return f"not {terms[0]}"
        return f" {self.op} ".join(terms) or self.op


OTHERWISE = Logic("otherwise")


def all_named(names: Sequence[str]) -> Logic:
    """The logic that holds where all of a chain work."""
    terms = tuple(Logic("name", name=name) for name in names)
    return terms[0] if len(terms) == 1 else Logic("and", terms)


def parse(text: str) -> Logic:
    """Parse logic, or raise ValueError with a message for the user."""
    if text.strip().lower() == "otherwise":
        return OTHERWISE
    if len(text) > MAX_LENGTH:
        raise ValueError(f"the logic is over the limit of {MAX_LENGTH:,} characters. Split it into functions.")
    return _Parser(text).whole()


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = [self._token(found) for found in _TOKEN.finditer(text.strip())] + [("end", "")]
        self.position = 0

    @staticmethod
    def _token(found: re.Match[str]) -> tuple[str, str]:
        word = found[found.lastindex or 0]
        if found[5]:
            return word, word
        return (word.lower() if found[4] and word.lower() in _KEYWORDS else "name"), word

    def whole(self) -> Logic:
        logic = self._any(0)
        self._expect("end", '"and", "or" or the end', "Put a name that has spaces or signs in quotes.")
        return logic

    def _accept(self, kind: str) -> bool:
        accepted = self.tokens[self.position][0] == kind
        self.position += accepted
        return accepted

    def _expect(self, kind: str, wanted: str, remedy: str) -> str:
        word = self.tokens[self.position][1]
        if not self._accept(kind):
            met = f"has {quoted(word)}" if word else "ends"
            raise ValueError(f"the logic {quoted(self.text)} {met} where {wanted} should be. {remedy}")
        return word

    def _joined(self, op: Literal["and", "or"], part: Callable[[int], Logic], depth: int) -> Logic:
        terms = [part(depth)]
        while self._accept(op):
            terms.append(part(depth))
        return terms[0] if len(terms) == 1 else Logic(op, tuple(terms))

    def _any(self, depth: int) -> Logic:
        return self._joined("or", self._all, depth)

    def _all(self, depth: int) -> Logic:
        return self._joined("and", self._term, depth)

    def _term(self, depth: int) -> Logic:
        if depth > MAX_NESTING:
            raise ValueError(f"the logic is nested past the limit of {MAX_NESTING} levels. Flatten it.")
        if self._accept("not"):
            return Logic("not", (self._term(depth + 1),))
        if self._accept("("):
            inner = self._any(depth + 1)
            self._expect(")", '")"', "Close the bracket.")
            return inner
        if self._accept("atleast"):
            return self._at_least(depth + 1)
        remedy = 'Write it like "A and (B or not C)"; "otherwise" stands alone, as the last rule.'
        return Logic("name", name=self._expect("name", "a name", remedy))

    def _at_least(self, depth: int) -> Logic:
        remedy = 'Write it like atleast(2, A, B, C) or, for the channels of a vote, like "atleast 8 of louvres".'
        if self.tokens[self.position][0] == "name" and self.tokens[self.position + 1][1].lower() == "of":
            count = self._expect("name", "a count", remedy)
            self._accept("name")
            if not re.fullmatch("0*[1-9][0-9]{0,5}", count):
                raise ValueError(f"atleast asks for {quoted(count)} channels, which is no count from 1 up. {remedy}")
            return Logic("channels", name=self._expect("name", "a vote", remedy), count=int(count))
        self._expect("(", '"("', remedy)
        count = self._expect("name", "a count", remedy)
        terms = []
        while self._accept(","):
            terms.append(self._any(depth))
        self._expect(")", '"," or ")"', remedy)
        if not (re.fullmatch("[0-9]{1,6}", count) and 1 <= int(count) <= len(terms)):
            raise ValueError(f"atleast asks for {quoted(count)} of {len(terms)}. {remedy}")
        if len(set(terms)) < len(terms):
            raise ValueError("atleast lists the same thing twice, so it would vote twice. List each once.")
        return Logic("atleast", tuple(terms), count=int(count))
