"""What the page is looking at. The page keeps it, and sends it with each request."""

from pydantic import BaseModel, ConfigDict

from silforge.study.errors import KeyPath


class Selection(BaseModel):
    """None of this is part of the study."""

    model_config = ConfigDict(extra="forbid")

    page: str = ""
    picks: dict[str, str] = {}
    """The choice made in each picker, by its key. A list of names has one on each line."""
    focus: KeyPath = ()
    """A place in the study to bring into view."""
    shown: list[str] = []
    """The hazards of a filtered or sorted worksheet. As in Excel, an edit does not filter or sort them anew."""
    slots: dict[str, list[list[str]]] = {}
    """For hazards that were typed in: the column in which each cause's IPLs were put."""

    def listed(self, key: str) -> list[str]:
        """The names in a pick."""
        return [name for name in map(str.strip, self.picks.get(key, "").split("\n")) if name]

    def number(self, key: str) -> int:
        """A pick that is a count or a position; 0 if there is none."""
        text = self.picks.get(key, "")
        return int(text) if text.isdecimal() and len(text) < 9 else 0
