"""XML as elements that know their line. Entities are refused, so a file can neither swell nor fetch another."""

import contextlib
import re
from dataclasses import dataclass, field
from xml.parsers import expat

from silforge.formats.files import decode, encoding_of
from silforge.study.errors import Problem, StudyError, quoted, refusal

MAX_DEPTH = 100
MAX_ELEMENTS = 1_000_000

_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,100}?encoding\s*=\s*["']([\w.-]{1,40})["']""")
_DECLARATION = re.compile(r"\s*<\?xml\s[^>]*\?>")
_OWN_ENTITY = re.compile(r"&(?!(?:lt|gt|amp|quot|apos);)[^\W\d][\w.-]{0,80};")
_NO_ENTITIES = "XML entities are not read. Write out their text in full."
_REMARKS = ("label", "attributes")


class Invalid(Exception):
    """Something wrong with one element. Readers gather these, so that all are reported at once."""

    def __init__(self, element: "XmlElement", message: str) -> None:
        super().__init__(message)
        self.problem = Problem((), message, element.place)


@dataclass(slots=True, eq=False)
class XmlElement:
    tag: str
    attributes: dict[str, str]
    file: str
    line: int
    children: list["XmlElement"] = field(default_factory=list)
    """Without labels and lists of attributes, which have no bearing on any figure."""

    @property
    def place(self) -> str:
        return f"{self.file}:{self.line}"

    def attribute(self, name: str) -> str:
        """An attribute that must be there."""
        if value := self.attributes.get(name, "").strip():
            return value
        raise Invalid(self, f'<{self.tag}> has no {name}. Add {name}="...".')

    def truth(self) -> bool:
        """The value of a Boolean constant."""
        value = self.attribute("value")
        if value.lower() not in ("true", "false", "1", "0"):
            raise Invalid(self, f"<{self.tag}> has the value {quoted(value)}. Write true or false.")
        return value.lower() in ("true", "1")

    def whole_number(self, name: str) -> int:
        value = self.attribute(name)
        if not re.fullmatch(r"\+?[0-9]{1,9}", value):
            raise Invalid(self, f"<{self.tag}> has {name}={quoted(value)}. Give a whole number, 0 or more.")
        return int(value)

    def holding(self, least: int, most: float) -> list["XmlElement"]:
        """The children, of which there must be so many."""
        if not least <= len(self.children) <= most:
            wanted = str(least) if least == most else f"{least} or {'more' if most > least + 1 else most}"
            raise Invalid(self, f"<{self.tag}> holds {len(self.children)} element(s). Give it {wanted}.")
        return self.children


def parse(content: bytes, name: str) -> XmlElement:
    """The root element of a file."""
    text = _text(content, name)
    if not text.strip():
        raise refusal(f"{name}:1", "the file is empty. Give an Open-PSA model, which starts with <opsa-mef>.")
    if declaration := _DECLARATION.match(text):  # it may follow blank lines, or name an encoding that no longer holds
        text = "\n" * declaration[0].count("\n") + text[declaration.end() :]
    parser = expat.ParserCreate()
    stack = [XmlElement("", {}, name, 0)]
    count = 0

    def refuse(message: str) -> StudyError:
        return refusal(f"{name}:{parser.CurrentLineNumber}", message)

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal count
        count += 1
        if count > MAX_ELEMENTS:
            raise refuse(f"the model has more than {MAX_ELEMENTS:,} elements, which is the limit. Split it.")
        if len(stack) > MAX_DEPTH:
            raise refuse(f"elements are nested more than {MAX_DEPTH} deep. Define the inner ones as named gates.")
        element = XmlElement(tag, attributes, name, parser.CurrentLineNumber)
        if tag not in _REMARKS or len(stack) == 1:
            stack[-1].children.append(element)
        stack.append(element)

    def doctype(_name: str, outside: str | None, _public: str | None, has_definitions: bool) -> None:
        # With a DTD outside the file, the parser would drop an unknown entity in silence.
        if has_definitions or (outside and _OWN_ENTITY.search(text)):
            raise refuse(f"the DOCTYPE brings definitions of its own. {_NO_ENTITIES}")

    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: stack.pop()
    parser.StartDoctypeDeclHandler = doctype
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        inside = f" inside the <{stack[-1].tag}> of line {stack[-1].line}" if len(stack) > 1 else ""
        message = f"this is not well-formed XML: {expat.ErrorString(error.code)}{inside}. Mend it, or export it again."
        raise refusal(f"{name}:{error.lineno}", message) from None
    return stack[0].children[0]


def _text(content: bytes, name: str) -> str:
    """The declared encoding counts only where the bytes are not Unicode, since editors leave it unchanged."""
    if (declared := _DECLARED_ENCODING.match(content)) and encoding_of(content) == "cp1252":
        with contextlib.suppress(LookupError, ValueError):
            recoded = content.decode(declared[1].decode())
            if recoded.lstrip().startswith("<?xml"):
                content = recoded.encode()
    return decode(content, name)
