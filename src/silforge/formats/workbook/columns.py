"""The columns of a sheet as written: their order, headings, notes and drop-down lists."""

from collections.abc import Iterator
from dataclasses import dataclass

from silforge.formats.workbook import layout
from silforge.formats.workbook.layout import ItemSheet
from silforge.formats.workbook.rows import StudyRows
from silforge.formats.workbook.specs import TEXT, Spec, path_text
from silforge.study.errors import KeyPath
from silforge.study.sections.model import KINDS

PARTS = "parts"
"""The name of the range that lists the subsystems and the functions."""

_LEAST_LAYERS = 3
_CLOSING = ("description", "source", "reference", "notes")
_SUGGESTED = {
    "kind": KINDS,
    "vote": ("1oo1", "1oo2", "2oo2", "2oo3", "1oo3", "2oo4", "1oo2D"),
    "degrades_to": ("2oo2", "1oo2", "1oo1", "trip"),
    "allocate": ("yes", "no"),
    "proof_test": ("1 month", "3 months", "6 months", "1 yr", "2 yr", "3 yr", "5 yr"),
}
_HINTS = {
    "needs": "Write logic here, such as (A or B) and C. If it needs all of a list, mark them on the sheet Matrix.",
    "of": "Write them like  PT-A, PT-B, PT-C  and join each chain with +, like  SOV-1 + XV-1, SOV-2 + XV-2",
    "fails": "Put commas between them. For an attack, you may write them like  BPCS: 0.3, SIS: 0.05",
    "allocate": "Write yes, or shares like  sensor: 35%, solver: 15%, valve: 50%",
    "modifiers": "Write them like  ignition: 0.3, occupancy: 0.5  or add a column such as modifiers.ignition",
    "enabling": "Write them like  batch: 0.2  or add a column such as enabling.batch",
}
_RULE = Spec(
    "logic",
    description="When the hazard ends in this segment, such as: not deluge and not alarm. A name means that it "
    "works. The last rule may be: otherwise. Leave it empty where the hazard always ends in one segment.",
)


@dataclass(frozen=True)
class Column:
    """One column of values."""

    path: KeyPath
    heading: str
    spec: Spec
    shown: bool = True

    @property
    def stacked_heading(self) -> str:
        """The heading with a line for each key, which keeps its column narrow."""
        return self.heading if '"' in self.heading else self.heading.replace(".", ".\n")

    @property
    def note(self) -> str:
        """What it holds, and how to write it."""
        spec, lines = self.spec, [self.spec.description]
        if hint := _HINTS.get(path_text(self.path)):
            lines.append(hint)
        elif spec.quantity:
            lines.append(f"Write it like {spec.quantity.example}.")
        elif spec.kind in ("list", "mapping"):
            lines.append("Put commas between them." if spec.kind == "list" else "Write it like  key: value, key: value")
        if spec.default is not None:
            default = spec.default
            lines.append(f"If empty: {('no', 'yes')[default] if isinstance(default, bool) else default}.")
        return "\n".join(filter(None, lines))

    @property
    def choices(self) -> tuple[str, ...]:
        """The only values allowed, if they are few."""
        return ("yes", "no") if self.spec.kind == "switch" else self.spec.choices

    @property
    def suggestions(self) -> tuple[str, ...] | str:
        """Usual values, or the name of a range that holds them."""
        if self.path[:1] in (("layers",), ("fails",), ("members",)):
            return PARTS
        return "devices" if self.path == ("device",) else _SUGGESTED.get(path_text(self.path), ())


def columns_of(table: ItemSheet, rows: StudyRows) -> list[Column]:
    """The usual columns, then others that are used, then remarks; the empty rare ones come last, and are folded."""
    if table is layout.CONSEQUENCES:
        return [Column((), layout.RULE, _RULE)]
    listed = [rows.general] if table is layout.GENERAL else rows.tables[table]
    used = dict.fromkeys(path for row in listed for path in row.cells)
    main = {name: position for position, name in enumerate(table.main)}
    columns = []
    for path in sorted(table.columns, key=lambda path: main.get(path_text(path), len(main))):
        spec = table.columns[path]
        spread = list(_spread(path[0], spec, used, rows)) if table is layout.LOPA and len(path) == 1 else []
        usual = not spread and (path_text(path) in main or path[0] in main)
        heading = path_text(path) + (f" ({spec.bare_unit})" if spec.bare_unit else "")
        columns += [*spread, Column(path, heading, spec, usual or path in used)]
    if table is layout.GENERAL:
        return sorted(columns, key=lambda column: not column.shown)
    return sorted(columns, key=lambda column: (not column.shown, column.path[0] in _CLOSING))


def _spread(key: str, spec: Spec, used: dict[KeyPath, None], rows: StudyRows) -> Iterator[Column]:
    """A column for each layer, and for each enabling condition or modifier."""
    if key == "layers":
        count = max(sum(path[:1] == (key,) and len(path) == 2 for path in used) + 1, _LEAST_LAYERS)
        layer = Spec(TEXT.kind, description=f"{spec.description} For more, add a column: layer {count + 1}.")
        yield from (Column((key, number), f"{layout.LAYER} {number + 1}", layer) for number in range(count))
    for name in rows.named.get(key, ()):
        element = spec.element
        yield Column(
            (key, name), path_text((key, name)), element.below(element.main_key or "") if element.fields else element
        )
        for path in (path for path in used if path[:2] == (key, name) and len(path) == 3):
            yield Column(path, path_text(path), element.below(path[2]))
