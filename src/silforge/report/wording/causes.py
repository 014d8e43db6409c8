"""What a cause fails, or an attack defeats, in words."""

from silforge.report.wording.numbers import percent
from silforge.study.sections.model import Cause


def fails_text(cause: Cause) -> str:
    """Such as "fails BPCS (30%), SIS"; empty if it fails nothing."""
    chances = cause.defeats
    names = [f"{name} ({defeat_chance(chances[name])})" if name in chances else name for name in cause.fails]
    return f"fails {', '.join(names)}" if names else ""


def defeat_chance(chance: float) -> str:
    """To three figures, as it may be the mean of a distribution."""
    return percent(float(f"{chance:.3g}"))
