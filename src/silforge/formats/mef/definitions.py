"""What a model defines, and which definition each name refers to."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from silforge.formats.mef.elements import Invalid, XmlElement
from silforge.study.errors import Problem, quoted, suggestion

EVENTS = ("gate", "basic-event", "house-event")
REFERENCES = ("event", "parameter", *EVENTS)

_CONTAINERS = ("define-fault-tree", "define-component")
_DEFINITIONS = {f"define-{kind}": kind for kind in (*EVENTS, "parameter", "CCF-group")}
_MOST_SUGGESTIONS = 20
_UNSUPPORTED = {
    "define-event-tree": "event trees",
    "define-initiating-event": "event trees",
    "define-initiating-event-group": "event trees",
    "define-consequence": "event trees",
    "define-consequence-group": "event trees",
    "define-rule": "event trees",
    "define-alignment": "mission phases",
    "define-substitution": "substitutions",
    "define-extern-library": "external functions",
    "define-extern-function": "external functions",
}


@dataclass(eq=False, slots=True)
class Definition:
    kind: str
    name: str
    """Its own name if it is public; if private, its containers' names and its own, joined by dots."""
    element: XmlElement
    scope: str
    """Its containers' names, each followed by a dot."""
    group: "Definition | None" = None
    """The common-cause group that defines a basic event."""
    members: list["Definition"] = field(default_factory=list)
    uses: list["Definition"] = field(default_factory=list)


class Definitions:
    """The definitions of one or more files, with every reference resolved. What is wrong goes to `problems`."""

    def __init__(self, roots: Iterable[XmlElement]) -> None:
        self.problems: list[Problem] = []
        self.all: list[Definition] = []
        self.target: dict[XmlElement, Definition] = {}
        """The definition that each reference refers to."""
        self._public: dict[tuple[str, str], Definition] = {}
        self._by_path: dict[tuple[str, str], Definition] = {}
        for root in roots:
            if root.tag == "opsa-mef":
                self._gather(root, "", private=False)
            else:
                message = f"this is not an Open-PSA model: it starts with <{root.tag}>. Give one with <opsa-mef>."
                self.problems.append(Invalid(root, message).problem)
        for definition in self.all:
            self._resolve(definition)

    def _gather(self, container: XmlElement, scope: str, private: bool) -> None:
        for element in container.children:
            try:
                if element.tag == "model-data":
                    self._gather(element, scope, private)
                elif element.tag in _CONTAINERS:
                    self._gather(element, f"{scope}{element.attribute('name')}.", _is_private(element, private))
                elif element.tag in _DEFINITIONS:
                    definition = self._define(_DEFINITIONS[element.tag], element, scope, _is_private(element, private))
                    if definition.kind == "CCF-group":
                        self._define_members(definition, _is_private(element, private))
                else:
                    raise Invalid(element, _not_a_definition(element.tag))
            except Invalid as invalid:
                self.problems.append(invalid.problem)

    def _define(self, kind: str, element: XmlElement, scope: str, private: bool) -> Definition:
        name, space = element.attribute("name"), _name_space(kind)
        definition = Definition(kind, scope + name if private else name, element, scope)
        for names, key in ((self._by_path, scope + name), (self._public, definition.name)):
            if (first := names.setdefault((space, key), definition)) is not definition:
                grouped = first.group or element.tag == "basic-event"
                remedy = "A common-cause group defines its members; keep" if grouped else "Rename it, or keep"
                raise Invalid(element, f"{quoted(name)} is also defined at {first.element.place}. {remedy} only one.")
        self.all.append(definition)
        return definition

    def _define_members(self, group: Definition, private: bool) -> None:
        for listing in (child for child in group.element.children if child.tag == "members"):
            for element in listing.children:
                if element.tag != "basic-event":
                    raise Invalid(element, f"a group's member cannot be <{element.tag}>. Write <basic-event>.")
                group.members.append(self._define("basic-event", element, group.scope, private))
                group.members[-1].group = group
                group.members[-1].uses.append(group)

    def _resolve(self, definition: Definition) -> None:
        pending = [child for child in reversed(definition.element.children) if child.tag != "members"]
        while pending:
            element = pending.pop()
            if element.tag not in REFERENCES:
                pending += reversed(element.children)
                continue
            try:
                element.holding(0, 0)
                self.target[element] = self._look_up(element, definition)
                definition.uses.append(self.target[element])
            except Invalid as invalid:
                self.problems.append(invalid.problem)

    def _look_up(self, element: XmlElement, user: Definition) -> Definition:
        """A name means the one in the same container; else the public one; else one in an enclosing container."""
        name, space = element.attribute("name"), _name_space(element.tag)
        found = self._by_path.get((space, user.scope + name)) or self._public.get((space, name))
        scope = user.scope
        while found is None and scope:
            scope = scope[: scope.rfind(".", 0, -1) + 1]
            found = self._by_path.get((space, scope + name))
        if found is None:
            known = (key for kind, key in self._public if kind == space)
            remedy = suggestion(name, known) if len(self.problems) < _MOST_SUGGESTIONS else ""
            if not remedy.startswith("Did"):
                remedy = "Define it, or also name the file that does."
            raise Invalid(element, f"{user.kind} {user.name} uses {quoted(name)}, which is not defined. {remedy}")
        wanted = element.attributes.get("type", found.kind).strip() if element.tag == "event" else element.tag
        if wanted != found.kind:
            raise Invalid(element, f"{quoted(name)} is a {found.kind}, not a {wanted}. Write <{found.kind}>.")
        return found

    def top_gates(self) -> list[Definition]:
        """The gates that nothing uses."""
        used = set(self.target.values())
        return [definition for definition in self.all if definition.kind == "gate" and definition not in used]

    def under(self, tops: Iterable[Definition]) -> Iterator[Definition]:
        """`tops` and all that they depend on, each after what it uses. A circle is reported as a problem."""
        finished: dict[Definition, bool] = {}
        path: list[Definition] = []
        stack = [iter(tops)]
        while stack:
            definition = next(stack[-1], None)
            if definition is None:
                stack.pop()
                if path:
                    finished[path[-1]] = True
                    yield path.pop()
            elif definition not in finished:
                finished[definition] = False
                path.append(definition)
                stack.append(iter(definition.uses))
            elif not finished[definition]:
                names = [each.name for each in (*path[path.index(definition) :], definition)]
                circle = " -> ".join(names if len(names) < 12 else [*names[:5], "...", *names[-5:]])
                message = f"{definition.kind} {definition.name} depends on itself ({circle}). Break the circle."
                self.problems.append(Invalid(definition.element, message).problem)
                return


def _name_space(kind: str) -> str:
    return "event" if kind in EVENTS else kind


def _is_private(element: XmlElement, inherited: bool) -> bool:
    role = element.attributes.get("role", "private" if inherited else "public").strip()
    if role not in ("private", "public"):
        raise Invalid(element, f"the role {quoted(role)} is not known. Write private or public.")
    return role == "private"


def _not_a_definition(tag: str) -> str:
    if tag in _UNSUPPORTED:
        return f"<{tag}> is not supported: {_UNSUPPORTED[tag]} are not read. Give the fault trees without it."
    if tag.endswith("include"):
        return f"<{tag}> is not supported. Name all the model's files on the command line, or join them."
    return f"<{tag}> is not known here. {suggestion(tag, [*_CONTAINERS, *_DEFINITIONS, 'model-data'])}"
