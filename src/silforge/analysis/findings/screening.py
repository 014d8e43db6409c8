"""The rules for tables, look-ups and derived criteria."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from silforge.analysis.findings.rules import Obstructed, Raised, Rules, sentence
from silforge.analysis.results.study import Result
from silforge.methods import environment
from silforge.methods.levels import LEVELS
from silforge.methods.printing import listed, risk
from silforge.methods.sil import is_high_demand, within
from silforge.study.errors import KeyPath

if TYPE_CHECKING:
    from silforge.analysis.results.screening import Lookup, Method

RULES = Rules()


def _lookups(result: Result) -> Iterator[tuple[str, KeyPath, "Method", "Lookup"]]:
    for name, function in result.functions.items():
        for method in function.screening.methods if function.screening else ():
            if method.id is not None and method.lookup:
                yield name, ("functions", name, "assessments", method.id), method, method.lookup


def _remarked(result: Result, code: str, remedy: str) -> Iterator[Raised]:
    for name, path, method, lookup in _lookups(result):
        for remark in lookup.remarks:
            if remark.code == code:
                yield Raised(path, f"{name}, {method.name}: {remark.text}.", remedy)


def _in_tables(result: Result, code: str, remedy: str) -> Iterator[Raised]:
    for name in result.study.tables:
        from silforge.analysis.screening.lookups import grid_of

        for remark in grid_of(result.study, name).remarks:
            if remark.code == code:
                yield Raised(("tables", name), f"Table {name}: {remark.text}.", remedy)


@RULES.add("methods-disagree", "warning")
def methods_disagree(result: Result) -> Iterator[Raised]:
    """Two methods give one function levels that are more than one apart."""
    for name, function in result.functions.items():
        methods = function.screening.methods if function.screening else ()
        steps = [(LEVELS[method.level].step, method) for method in methods if method.level]
        steps.sort(key=lambda pair: pair[0])
        if steps and steps[-1][0] - steps[0][0] > 1:
            low, high = steps[0][1], steps[-1][1]
            message = f"For {name}, {high.name} gives {high.label}, but {low.name} gives {low.label}."
            remedy = "Check that both describe the same event and the same criteria. The higher level governs."
            yield Raised(("functions", name, "assessments"), message, remedy)


@RULES.add("level-not-met", "error")
def level_not_met(result: Result) -> Iterator[Raised]:
    """A graph or matrix asks for more than the design achieves, or for more than one function can give."""
    for name, path, method, lookup in _lookups(result):
        if method.met is False and not lookup.minimum:
            sil = result.functions[name].achieved.sil
            achieves = "" if sil is None or method.level == "b" else f", but it achieves {_sil_text(sil)}"
            lettered = method.level in ("b", "3a")
            remedy = (
                "Add an independent layer or lower the risk, then assess again." if lettered else "Improve the design."
            )
            yield Raised(path, f"For {name}, {method.name} gives {method.label}{achieves}.", remedy)


def _sil_text(sil: int) -> str:
    return f"SIL {sil}" if sil else "no SIL"


@RULES.add("level-needs-review", "warning")
def level_needs_review(result: Result) -> Iterator[Raised]:
    """A table says that one SIL 3 function is not, or may not be, enough, and nothing confirms the design."""
    for name, path, method, _ in _lookups(result):
        if method.level in ("3a", "3b") and method.met is None:
            remedy = f"Calculate and meet its {method.scale} target, or record the hazard review under review."
            yield Raised(path, f"For {name}, {method.name} gives {method.label}.", remedy)


@RULES.add("minimum-sil-deviation", "warning")
def minimum_sil_deviation(result: Result) -> Iterator[Raised]:
    """A function is not in a table of minimum SILs, or its design is below the minimum."""
    yield from _remarked(result, "minimum-sil-deviation", "Allocate its target, or assess it by a graph or matrix.")
    for name, path, method, lookup in _lookups(result):
        if lookup.minimum and method.met is False:
            design = result.functions[name].achieved
            achieved = _sil_text(design.sil or 0) + f" with a PFD of {risk(design.pfd, lookup.pfd)}" * bool(lookup.pfd)
            message = f"{name} achieves {achieved}, which deviates from its minimum of {method.label}."
            yield Raised(path, message, "Improve the design: a lower calculated target does not lift a minimum.")


@RULES.add("example-table", "warning")
def example_table(result: Result) -> Iterator[Raised]:
    """A level rests on an example table, whose cells were not checked against a source."""
    users: dict[str, list[tuple[str, KeyPath]]] = {}
    for name, path, _, lookup in _lookups(result):
        if lookup.example:
            users.setdefault(lookup.table, []).append((name, path))
    for table, ((name, path), *others) in users.items():
        more = f" and {len(others)} more" if others else ""
        own = table in result.study.tables
        how = "remove example: true" if own else f"include it: silforge lookup {table} --yaml prints one to start from"
        message = f"The table {table}, used for {name}{more}, is an example to be replaced."
        yield Raised(path, message, f"Write your company's own cells, and {how}.")


@RULES.add("outside-table", "warning")
def outside_table(result: Result) -> Iterator[Raised]:
    """An input lies beyond what a table covers, so the table gives no level. Either it is worse than the worst class,
    or it is worse than a calibration took its class to mean. An example is 100 deaths in a class that was calibrated
    for 10.
    """
    return _remarked(result, "outside-table", "Calculate the function's target instead.")


@RULES.add("class-not-used", "warning")
def class_not_used(result: Result) -> Iterator[Raised]:
    """A class would choose stricter criteria, but the assessment names one set of criteria for all classes."""
    return _remarked(result, "class-not-used", "Confirm that those criteria were set for this class.")


def _doubted_hazards(result: Result, name: str, method: "Method") -> tuple[str, ...]:
    """The hazards of a function that are judged by the criteria from which one of its look-ups is calibrated."""
    study = result.study
    dimension = study.functions[name].assessments[method.id or ""].calibrate
    return tuple(each for each in result.functions[name].hazards if dimension in study.hazards[each].consequences)


def _vulnerabilities(result: Result) -> Iterator[Obstructed]:
    for name, path, method, lookup in _lookups(result):
        for remark in (each for each in lookup.remarks if each.code == "vulnerability-differs"):
            reason, remedy = f"for {name}, {remark.text}", "Give the criteria and the assessment one vulnerability."
            yield Obstructed(path, reason, remedy, None, (), _doubted_hazards(result, name, method))


def _in_the_graph_alone(result: Result) -> Iterator[Raised]:
    cases = (each for each in _vulnerabilities(result) if not each.hazards)
    return (Raised(each.path, sentence(each.reason), each.remedy) for each in cases)


@RULES.obstacle("vulnerability-differs", otherwise=_in_the_graph_alone)
def vulnerability_differs(result: Result) -> Iterator[Obstructed]:
    """An assessment rates the area as more vulnerable than its criteria do, so the graph takes the stricter limits. If
    those criteria judge a hazard of that function, the hazard is not determined. Otherwise this is only a warning.
    """
    return (
        each._replace(reason=f"{each.reason} in the graph, but not for {listed(each.hazards)}")
        for each in _vulnerabilities(result)
        if each.hazards
    )


@RULES.add("table-demand-high", "warning")
def table_demand_high(result: Result) -> Iterator[Raised]:
    """A look-up is given more than one event a year, but the function is taken as low demand and judged by its PFD."""
    study = result.study
    for name, path, method, lookup in _lookups(result):
        from silforge.study.risk_tables.paths import read_path
        from silforge.study.risk_tables.rows import find_table

        sourced = find_table(lookup.table, study.tables, study.criteria)
        if sourced and method.id and result.functions[name].mode == "low":
            for step in read_path(sourced.table, study.functions[name].assessments[method.id].inputs, ())[0]:
                if sourced.table.parameters[step.parameter].unit == "/yr" and is_high_demand(step.exact or 0.0):
                    message = f"{name}, {method.name}: {step.parameter} is {step.exact:g}/yr, yet its mode is low."
                    yield Raised(path, message, "Give the function that demand, so that its PFH sets its SIL.")


@RULES.add("safer-class", "note")
def safer_class(result: Result) -> Iterator[Raised]:
    """A number lies on the edge of two classes or between them, and takes the worse one. Or it is milder than every
    class, and takes the mildest.
    """
    yield from _remarked(result, "safer-class", "To take another class, give it by name and say why.")
    for name, dimension in result.study.criteria.items():
        for label, segment in dimension.segments.items() if dimension.restitution else ():
            if segment.volume is not None:
                text = environment.harm_of_volume(segment.volume).explain(f"{segment.volume:.10g} m3")
                if text:
                    path = ("criteria", name, "segments", label, "volume")
                    yield Raised(path, f"{label}: {text}.", "Give its restitution_time instead, if that is known.")


@RULES.add("condition-not-met", "note")
def condition_not_met(result: Result) -> Iterator[Raised]:
    """A class such as P1 is claimed without a yes to all its conditions, so the next worse class is taken."""
    return _remarked(result, "condition-not-met", "Answer yes, among the inputs, to each condition that holds.")


@RULES.add("one-operation-a-year", "note")
def one_operation_a_year(result: Result) -> Iterator[Raised]:
    """A table counts per operation, but is given a yearly frequency and no number of operations. silforge takes one
    operation a year, which is on the safe side unless there are fewer.
    """
    return _remarked(result, "one-operation-a-year", "Give operations, on the function's hazards or under settings.")


@RULES.add("no-credit", "note")
def no_credit(result: Result) -> Iterator[Raised]:
    """A layer or enabler gives less than a tenfold reduction, and earns nothing in a graph."""
    return _remarked(result, "no-credit", "A calculated target credits it at face value.")


@RULES.add("cell-below-calibration", "warning")
def cell_below_calibration(result: Result) -> Iterator[Raised]:
    """A look-up ends in a cell that the table spells out, and its calibration would ask for a higher level."""
    return _remarked(result, "cell-below-calibration", "Confirm that the lower level is your company's intent.")


@RULES.add("table-not-monotone", "warning")
def table_not_monotone(result: Result) -> Iterator[Raised]:
    """A table of the study has cells that ask for less as the risk rises."""
    return _in_tables(result, "table-not-monotone", "Correct the cells, or the order of the classes.")


@RULES.add("table-gap", "note")
def table_gap(result: Result) -> Iterator[Raised]:
    """A table of the study leaves numbers between two classes."""
    return _in_tables(result, "table-gap", "Let the two classes meet.")


@RULES.add("table-overlap", "note")
def table_overlap(result: Result) -> Iterator[Raised]:
    """A table of the study has numbers that two classes both claim."""
    return _in_tables(result, "table-overlap", "Let one class end where the next begins.")


@RULES.add("shared-environmental-limit", "warning")
def shared_environmental_limit(result: Result) -> Iterator[Raised]:
    """Several hazards or causes each get the whole of a limit that was derived for a field, facility or operation."""
    for name, dimension in result.study.criteria.items():
        if dimension.restitution:
            segments = [each.name for each in result.criteria if each.dimension == name and each.as_designed != 0]
            if len(segments) > len(set(segments)):
                per, holder = dimension.restitution.per, dimension.applies_to
                message = f"The limits of {name} are for a whole {per}, but each {holder} gets all of them."
                yield Raised(("criteria", name), message, "Set applies_to: study, so that they bound the sum.")


@RULES.add("more-operations-than-divided", "warning")
def more_operations_than_divided(result: Result) -> Iterator[Raised]:
    """A facility's limit is divided among fewer operations than the study has, so together they may pass it."""
    study = result.study
    for name, dimension in study.criteria.items():
        if dimension.restitution and dimension.restitution.per == "operation":
            hazards = {each.hazard for each in result.criteria if each.dimension == name}
            most = max((study.operations(hazard) or 0.0 for hazard in hazards), default=0.0)
            if not within(most, divided := dimension.restitution.operations or 0.0):
                message = (
                    f"The limits of {name} divide a facility's among {divided:g} operations a year, but the study has "
                    f"{most:g}, which together get {most / divided:.3g} times the facility's limit."
                )
                yield Raised(("criteria", name, "restitution", "operations"), message, f"Divide among {most:g}.")
