"""The rules that an assessor holds a LOPA to."""

from collections.abc import Iterator

from silforge.analysis.allocation.hazards import used_twice
from silforge.analysis.findings.rules import Raised, Rules
from silforge.analysis.results.study import CauseResult, Result
from silforge.methods import printing, sil
from silforge.methods.common_cause import UNDER_FIVE_PERCENT
from silforge.study.errors import KeyPath, quoted, suggestion
from silforge.study.sections.model import KINDS, Cause, Study, cause_path

RULES = Rules()

LAYER_PFD = 0.1
"""The most that a BPCS may claim, and the least that any layer must give."""
LEAST_BPCS_RATE_PER_H = 1e-5
SMALL_MODIFIERS = 1e-2


def _causes(result: Result) -> Iterator[tuple[str, str, Cause, CauseResult]]:
    for hazard, definition in result.study.hazards.items():
        for name, cause in definition.causes.items():
            yield hazard, name, cause, result.hazards[hazard].causes[name]


def _layers(result: Result) -> dict[str, float]:
    """Each thing that is credited as a layer, with its chance of failing."""
    layers = (row.layers for *_, row in _causes(result))
    return {layer: chance for each in layers for layer, chance in each.items() if chance is not None}


def _is_bpcs(study: Study, name: str) -> bool:
    return study.part(name).kind == "bpcs"


def _bpcs_is_cause(study: Study, cause: Cause) -> bool:
    return cause.kind == "bpcs" or (cause.kind != "attack" and any(_is_bpcs(study, name) for name in cause.fails))


@RULES.add("bpcs-credit", "warning")
def bpcs_credit(result: Result) -> Iterator[Raised]:
    """A control-system layer claims a risk reduction of more than 10."""
    for layer, chance in _layers(result).items():
        if _is_bpcs(result.study, layer) and not sil.within(LAYER_PFD, chance):
            message = f"{layer} is a BPCS layer with a PFD of {printing.figure(chance)}; it may claim no less than 0.1."
            yield Raised(
                result.study.path_of(layer), message, "Take 0.1, or design and manage it as a safety function."
            )


@RULES.add("bpcs-cause-rate", "warning")
def bpcs_cause_rate(result: Result) -> Iterator[Raised]:
    """A failure of the control system, as a cause, is claimed to be rarer than 1e-5 per hour."""
    least = LEAST_BPCS_RATE_PER_H * sil.HOURS_PER_YEAR
    for hazard, name, cause, row in _causes(result):
        if row.frequency is not None and _bpcs_is_cause(result.study, cause) and not sil.within(least, row.frequency):
            message = f"Cause {name} is a BPCS failure at {printing.figure(row.frequency)}/yr, rarer than 1e-5/h."
            yield Raised(
                cause_path(hazard, name),
                message,
                f"Take at least {least:.3g}/yr.",
                f"A BPCS failure is taken as {printing.figure(row.frequency)}/yr, rarer than 1e-5/h.",
            )


@RULES.add("bpcs-layers", "warning")
def bpcs_layers(result: Result) -> Iterator[Raised]:
    """More than two control-system layers are credited, or more than one where the control system is the cause.

    This rule is recalled, and was not checked against the standard's text.
    """
    for hazard, name, cause, _ in _causes(result):
        layers = [layer for layer in cause.layers if _is_bpcs(result.study, layer)]
        if len(layers) > (most := 1 if _bpcs_is_cause(result.study, cause) else 2):
            message = f"Cause {name} credits {len(layers)} BPCS layers ({', '.join(layers)}); the usual limit here is"
            remedy = "Credit fewer, or check the limit in your edition of IEC 61511."
            yield Raised(cause_path(hazard, name), f"{message} {most} (a recalled rule).", remedy)


@RULES.add("weak-layer", "warning")
def weak_layer(result: Result) -> Iterator[Raised]:
    """A layer gives a risk reduction of less than 10, so it is no independent protection layer (Zhou, 2.2)."""
    for layer, chance in _layers(result).items():
        if layer not in result.structure.allocated and not sil.within(chance, LAYER_PFD):
            message = f"Layer {layer} fails with {printing.risk(chance, LAYER_PFD)}, a reduction of less than 10."
            yield Raised(result.study.path_of(layer), message, "Improve it, or do not credit it.")


@RULES.add("credited-twice", "warning")
def credited_twice(result: Result) -> Iterator[Raised]:
    """One device or operator stands in two layers, in the cause and a layer, or on both sides of the hazard. The
    figures count it once, but the layers are not independent, as LOPA asks (Kosmowski, 3.2).
    """
    places: dict[str, list[tuple[str, str]]] = {}
    for hazard, name, cause, row in _causes(result):
        for block in used_twice(result.structure, hazard, cause)[0] if row.shared and not row.attack else ():
            places.setdefault(block, []).append((hazard, name))
    for block, causes in places.items():
        more = f" and {len(causes) - 1} more" if len(causes) > 1 else ""
        message = f"{block} is relied on twice, in cause {causes[0][1]} of {causes[0][0]}{more}. It is counted once."
        yield Raised(result.study.path_of(block), message, "Separate the layers, or justify the sharing.")


@RULES.add("human-dependence", "warning")
def human_dependence(result: Result) -> Iterator[Raised]:
    """Two human tasks follow each other in one cause and are taken as independent, without the study saying so."""
    study, structure = result.study, result.structure
    people = {name for name, each in study.subsystems.items() if each.human or each.kind in ("operator", "alarm")}
    for hazard, name, cause, _ in _causes(result) if people else ():
        tasks = [block for block in structure.blocks([*cause.fails, *cause.layers]) if block in people]
        later = tasks if (cause.human or cause.kind == "human") and people.isdisjoint(cause.fails) else tasks[1:]
        loose = [task for task in later if task not in structure.after and task not in structure.groups_of]
        if loose and cause.kind != "attack":
            message = f"In cause {name}, {', '.join(loose)} is taken as independent of an earlier human failure."
            remedy = "If it is one operator, use one subsystem; else give it a human task with after and dependence."
            yield Raised(cause_path(hazard, name), message, remedy)


@RULES.add("small-modifiers", "warning")
def small_modifiers(result: Result) -> Iterator[Raised]:
    """Enabling conditions and modifiers multiply to less than 0.01: more credit than two layers would earn."""
    for hazard, name, _, row in _causes(result):
        products = [product for product in (row.modifiers, *row.dimensions.values()) if product is not None]
        if row.enabling is not None and products and not sil.within(SMALL_MODIFIERS, row.enabling * min(products)):
            message = f"The conditions of cause {name} multiply to {printing.figure(row.enabling * min(products))}."
            yield Raised(cause_path(hazard, name), message, "Check that each is justified and that none overlap.")


@RULES.add("unscoped-modifier", "warning")
def unscoped_modifier(result: Result) -> Iterator[Raised]:
    """A hazard has several dimensions, and a modifier applies to them all. That may be too much credit: occupancy
    lowers the harm to people, but not to the environment.
    """
    for hazard, name, cause, row in _causes(result):
        for key, modifier in cause.modifiers.items():
            if len(row.dimensions) > 1 and not modifier.dimensions:
                message = f"Modifier {key} of cause {name} lowers the risk in all of {', '.join(row.dimensions)}."
                remedy = f"Name its dimensions, as in {key}: {{probability: ..., dimensions: [...]}}."
                yield Raised(
                    (*cause_path(hazard, name), "modifiers", key),
                    message,
                    remedy,
                    f"Modifier {key} lowers the risk in all of {', '.join(row.dimensions)}.",
                )


@RULES.add("high-demand", "warning")
def high_demand(result: Result) -> Iterator[Raised]:
    """A function is called on more than once a year, so its PFH sets its SIL."""
    for name, function in result.functions.items():
        if function.mode == "high" and result.study.functions[name].mode != "high":
            message = f"{name} is called on {printing.risk(function.demand, 1.0)} times a year: its PFH sets its SIL."
            yield Raised(("functions", name), message, "Lower the demand, or design for the PFH and write mode: high.")


@RULES.add("beta-assumed", "note")
def beta_assumed(result: Result) -> Iterator[Raised]:
    """A common-cause checklist scores under 50. Zhou gives only "under 5%" for that, and silforge takes 2% as beta."""
    for name, group in result.common_cause.items():
        if group.score is not None and group.beta == UNDER_FIVE_PERCENT:
            message = f'The checklist of {name} scores {group.score}, which means "under 5%". A beta of 2% is taken.'
            yield Raised(("common_cause", name), message, "Give beta in place of the checklist to use another figure.")


@RULES.add("unknown-kind", "note")
def unknown_kind(result: Result) -> Iterator[Raised]:
    """A subsystem or function has a `kind` that no rule knows, so the rules for its kind are not applied."""
    study = result.study
    for name in (*study.subsystems, *study.functions):
        if (kind := study.part(name).kind) and kind not in KINDS:
            message = f"The kind of {name}, {quoted(kind)}, is not one that the rules know."
            yield Raised((*study.path_of(name), "kind"), message, suggestion(kind, KINDS))


@RULES.add("no-source", "note")
def no_source(result: Result) -> Iterator[Raised]:
    """Figures have no source, so they cannot be audited. A `source` on a hazard covers its causes, one on a device
    covers its subsystems, and one at the top covers the whole study.
    """
    if paths := [] if result.study.source else list(_unsourced(result.study)):
        names = printing.listed([str(path[-1]) for path in paths])
        yield Raised(
            paths[0], f"No source is given for the figures of {names}.", "Add source to each, or to the study."
        )


def _unsourced(study: Study) -> Iterator[KeyPath]:
    yield from (("subsystems", name) for name in study.subsystems if _lacks_source(study, name))
    yield from (("functions", name) for name, f in study.functions.items() if f.pfd is not None and not f.source)
    yield from (("common_cause", name) for name, g in study.common_cause.items() if g.beta is not None and not g.source)
    for name, hazard in study.hazards.items():
        for key, cause in hazard.paths.items():
            if cause.frequency is not None and not cause.source and not hazard.source:
                yield cause_path(name, key)


def _lacks_source(study: Study, name: str) -> bool:
    """Whether a subsystem has figures for which neither it nor all its devices give a source."""
    subsystem = study.subsystems[name]
    devices = [study.devices.get(each.device or subsystem.device or "") for each in subsystem.channels or [subsystem]]
    has_figure = (subsystem.pfd, subsystem.channel_pfd) != (None, None) or subsystem.is_hardware
    has_figure = has_figure and not subsystem.implied
    return has_figure and not subsystem.source and not all(device and device.source for device in devices)
