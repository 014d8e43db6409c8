"""The safety requirements specification: a general part, a sheet for each function, the matrix and the test plan."""

from silforge.analysis.results.study import Result
from silforge.report.document.publication import Publication, publication
from silforge.report.document.srs.general import general, still_to_give, summary
from silforge.report.document.srs.sheets import sheets
from silforge.report.document.srs.tables import matrix_chapter, plan_chapter
from silforge.report.wording.srs.items import specification, specified_functions


def srs_of(result: Result) -> Publication:
    """The whole specification."""
    items = {name: specification(result, name) for name in specified_functions(result)}
    chapters = [
        summary(result, items),
        general(result, items),
        sheets(result, items),
        matrix_chapter(result, list(items)),
        plan_chapter(result),
        still_to_give(items),
    ]
    return publication(result.study, "Safety requirements specification", chapters)
