"""What a function's part is also tied to, in words."""

from collections.abc import Sequence

from silforge.analysis.exhibits.function import OtherUse
from silforge.methods.printing import listed

STAGE_NAMES = {"sensor": "Sensors", "logic-solver": "Logic solver", "final-element": "Final elements"}
_ROLES = {
    "function": "shared with {}",
    "cause": "fails in the cause {}",
    "attack": "defeated in the attack {}",
    "layer": "also a layer against {}",
    "group": "in the common-cause group {}",
    "twice": "more than once in this function",
}


def sharing_text(uses: Sequence[OtherUse], most: int = 6) -> str:
    """Such as "shared with SIF-2; fails in the cause loop of overfill"."""
    names = {role: list(dict.fromkeys(use.name for use in uses if use.role == role)) for role in _ROLES}
    return "; ".join(words.format(listed(names[role], most)) for role, words in _ROLES.items() if names[role])
