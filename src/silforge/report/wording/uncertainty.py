"""A Monte Carlo run in words."""

from collections.abc import Mapping

from silforge.analysis.results.uncertainty import Chance, Uncertainty
from silforge.methods.sil import BEYOND_SIL_4
from silforge.report.wording.numbers import chance_text, chance_with_error
from silforge.report.wording.phrases import Phrase, phrase
from silforge.report.wording.words import counted, level_text, target_level

_LEVELS = {f"sil-{sil}": level_text(sil) for sil in range(BEYOND_SIL_4)}


def samples_text(found: Uncertainty) -> str:
    """What was sampled, and how to repeat it."""
    return f"{found.samples:,} samples of {counted(len(found.inputs), 'uncertain figure')}, seed {found.seed}."


def chance_tolerable(found: Uncertainty) -> Phrase:
    """The chance that every criterion holds. Empty for a study without hazards."""
    lead = "As designed, the chance that the risk is tolerable is "
    if found.tolerable:
        sure = found.tolerable.low >= found.confidence
        return phrase(lead, chance_with_error(found.tolerable), ".", tone="good" if sure else "bad")
    return phrase(lead, "not determined: a figure or a fact is missing.", tone="open") if found.hazards else phrase()


def chances_of_levels(chances: Mapping[str, Chance]) -> str:
    """The chance of each requirement, from a target's `chances`."""
    return ", ".join(f"{_LEVELS.get(key) or target_level(key)} {chance_text(each)}" for key, each in chances.items())
