"""A number of like items that stands in a text, where a column should give it."""

import re
from functools import lru_cache

from silforge.formats.importing.scenarios import folded
from silforge.formats.importing.sheet.building.hazop import numbered_items
from silforge.formats.importing.sheet.texts import NUMBER_WORDS
from silforge.formats.importing.sheet.words import OPERATIONS

_NUMBER = rf"(\d{{1,3}}|{'|'.join(NUMBER_WORDS)})"
_MEASURES = (
    "sec|second|min|minute|hr|hour|day|week|month|yr|year|bar|inche|metre|meter|tonne|ton|lb|kg|litre|liter|gallon"
    "|degree|time|volt|amp|shift|fatalitie|injurie|person|step|stage|plu|i|wa|ha|a"
)
_ITEMS = (
    rf"(?!(?:{OPERATIONS}) (?:a|per|each) )(?:(?!(?:{_MEASURES})s?\b)[a-z-]+ ){{0,2}}?"
    rf"(?!(?:{_MEASURES})s\b)[a-z]+[^\Wsu]s\b"
)
_ANYWHERE = [
    rf"\b(?:any|one|each|either|1) of (?:the )?{_NUMBER} {_ITEMS}",
    rf"(?<![\w.-]){_NUMBER} (?:identical|similar|like|such|parallel) ",
]
_IN_REMARK = re.compile("|".join(_ANYWHERE))
_IN_CAUSE = re.compile(
    "|".join(
        [
            *_ANYWHERE,
            rf"(?:[(\[]|[,;:] |\s[-–] |\b(?:on|in|at|of|from|for|across) (?:the |all )?){_NUMBER} {_ITEMS}",
            r"(?:^|[ (\[])[x×] ?(\d{1,3})(?:$|[)\]])",
            r"(?:^|[(\[]|, )(\d{1,3}) ?(?:[x×]|off)(?![\w-]| ?\d)",
        ]
    )
)


def _most(pattern: re.Pattern[str], text: str) -> int:
    numbers = (found[found.lastindex or 0] for found in pattern.finditer(folded(text[:500])))
    return max((NUMBER_WORDS.get(number) or int(number) for number in numbers), default=1)


@lru_cache(maxsize=4096)
def count_in_cause(text: str) -> int:
    """3 for "Seal leak (3 pumps)", "any of three hoses", or a list of three causes; else 1."""
    return max(_most(_IN_CAUSE, text), len(numbered_items(text)))


@lru_cache(maxsize=4096)
def count_in_remark(text: str) -> int:
    """3 for "each of 3 bays" or "3 identical pumps"; else 1."""
    return _most(_IN_REMARK, text)
