"""What a command line says about how the user's own sheet is to be read."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from silforge.study.errors import refusal

if TYPE_CHECKING:
    from silforge.formats.importing import SheetMapping


@dataclass(frozen=True)
class SheetOptions:
    """The options --column, --mapping and --sheet."""

    columns: tuple[str, ...] = ()
    mapping: Path | None = None
    sheet: str | None = None

    def arguments(self) -> "tuple[dict[str, str], str | None, SheetMapping | None]":
        """The last arguments of `import_file` and `propose`. Raises StudyError."""
        from silforge.formats.importing import column_mapping, load_mapping

        return column_mapping(self.columns), self.sheet, load_mapping(self.mapping) if self.mapping else None

    def refuse_for_study(self, name: str) -> None:
        """A study has nothing to map, so an option would be passed over in silence."""
        if self.columns or self.mapping or self.sheet:
            options = "--mapping" if self.mapping else "--column and --sheet"
            raise refusal(name, f"this is a study already, and is read whole. Leave out {options}.")
