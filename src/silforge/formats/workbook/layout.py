"""The sheets of a study's workbook. Their columns, and a sheet for any further section, follow from the fields."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from silforge.formats.workbook.specs import STUDY, Spec
from silforge.study.fields import Item

GUIDE, MATRIX, OTHER, LISTS = "Guide", "Matrix", "Other", "Lists"
STUDY_MARK, RESULTS_MARK = "silforge study", "silforge results"
"""The first cell of each kind of workbook."""
KEY, VALUE, MEANING, ORDER, COMMENT, RULE, LAYER = "key", "value", "meaning", "order", "comment", "rule", "layer"
IGNORED = "#"
"""A sheet or a column whose name starts with this is the user's own."""
EACH = "*"

Keys = tuple[str, ...]


@dataclass(frozen=True)
class ItemSheet:
    """A sheet with a row for each item of one kind."""

    name: str
    pattern: Keys
    """The path of its items, with EACH for every id."""
    ids: Keys
    """The heading of each id. The items of a list have none."""
    purpose: str
    main: Keys = ()
    """The columns that are shown even while empty."""
    ordered: str = ""
    """What the order of the rows means, if anything."""
    rare: bool = False
    """Whether the sheet is hidden while empty."""

    @cached_property
    def spec(self) -> Spec:
        """What one row describes."""
        return STUDY.at(self.pattern)

    @property
    def is_list(self) -> bool:
        """Whether its items have no ids."""
        return bool(self.pattern) and not self.ids

    @cached_property
    def columns(self) -> dict[Keys, Spec]:
        """The path within an item of each column. An item that is one value has the empty path."""
        return dict(self._columns((), self.spec)) if self.spec.fields else {(): self.spec}

    def _columns(self, path: Keys, group: Spec) -> Iterator[tuple[Keys, Spec]]:
        for key, spec in group.fields.items():
            here = (*path, key)
            if self.child(here) or (*self.pattern, *here) == ("tables",) or here in self._taken:
                continue
            if spec.fields and len(here) < 3 and not self.is_list:
                yield from self._columns(here, spec)
            else:
                yield here, spec

    @property
    def _taken(self) -> list[Keys]:
        return [(heading,) for heading in (*self.ids, ORDER, COMMENT)]

    def child(self, path: Keys) -> "ItemSheet | None":
        """The sheet that holds the items under a key of this sheet's items."""
        return _BY_HOLDER.get((*self.pattern, *path))

    @property
    def holder(self) -> Keys:
        """The path of the mapping or list that holds its items."""
        last = max(position for position, key in enumerate(self.pattern) if key != EACH)
        return self.pattern[: last + 1]

    def path_of(self, ids: tuple[str | int, ...]) -> tuple[str | int, ...]:
        """The path of the item that has these ids."""
        left = iter(ids)
        return tuple(next(left) if key == EACH else key for key in self.pattern)


def _table(
    name: str, pattern: str, ids: str, main: str, purpose: str, *, ordered: str = "", rare: bool = False
) -> ItemSheet:
    return ItemSheet(name, tuple(pattern.split()), tuple(ids.split()), purpose, tuple(main.split()), ordered, rare)


GENERAL = _table(
    "Study",
    "",
    "",
    "format title revision authors description source notes include "
    "settings.on_boundary settings.rounding settings.operations settings.hardware_model "
    "settings.mission_time settings.route",
    "The title, and choices of method.",
)
FUNCTIONS = _table(
    "Functions",
    "functions *",
    "function",
    "name allocate needs pfd proof_test source",
    "The safety functions. Write yes under allocate to ask for a target.",
)
SUBSYSTEMS = _table(
    "Subsystems",
    "subsystems *",
    "subsystem",
    "name kind pfd source",
    "The things that work or fail, each with a PFD or with its hardware data.",
)
LOPA = _table(
    "LOPA",
    "hazards * causes *",
    "hazard cause",
    "name frequency layers modifiers source",
    "One row for each cause, with the layers that can stop it.",
)
CONSEQUENCES = _table(
    "Consequences",
    "hazards * consequences * *",
    "hazard dimension segment",
    "",
    "The segment in which each hazard ends: one segment, or several with a rule each.",
    ordered="The first rule that holds decides.",
)
_NAMED = (
    _table(
        "Criteria",
        "criteria *",
        "dimension",
        "kind rule applies_to source",
        "The kinds of consequence, such as safety or environment.",
    ),
    _table(
        "Segments",
        "criteria * segments *",
        "dimension segment",
        "tolerable description",
        "The degrees of each kind of consequence, and how often each may occur.",
        ordered="The worst segment comes first.",
    ),
    SUBSYSTEMS,
    _table(
        "Devices",
        "devices *",
        "device",
        "name lambda_du lambda_dd lambda_s mttr proof_test type source",
        "Failure data that several subsystems share.",
        rare=True,
    ),
    FUNCTIONS,
    _table("Hazards", "hazards *", "hazard", "name frequency source", "The hazards. Give a frequency here, or causes."),
    LOPA,
    CONSEQUENCES,
    _table(
        "Common cause",
        "common_cause *",
        "group",
        "name members beta source",
        "Layers that one cause can fail together.",
    ),
    _table(
        "Assessments",
        "functions * assessments *",
        "function assessment",
        "table inputs source",
        "Look-ups of a function in a risk graph or matrix.",
        rare=True,
    ),
    _table(
        "Revisions",
        "document revisions *",
        "revision",
        "date description made checked approved",
        "The revisions on the cover of the report.",
        ordered="The oldest comes first.",
        rare=True,
    ),
)


def _further_tables() -> Iterator[ItemSheet]:
    """A sheet for each section of items that has none above. A company's tables are too deep for one."""
    named = {table.pattern[0] for table in _NAMED} | {"tables"}
    for key, spec in STUDY.fields.items():
        if key not in named and spec.element.fields:
            main = [name for name in spec.element.fields if name == "name" or name not in Item.model_fields]
            ids = "id" if spec.kind == "mapping" else ""
            name = key.replace("_", " ").capitalize()
            yield _table(name, f"{key} {EACH}", ids, " ".join(main), spec.description, rare=True)


TABLES = (*_NAMED, *_further_tables())
"""Each stands after the sheet that defines the items to which its rows belong."""
_BY_HOLDER = {table.holder: table for table in TABLES}
