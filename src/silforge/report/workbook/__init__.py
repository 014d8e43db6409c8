"""A result as a workbook of live formulas, with which an assessor can recompute it without silforge.

The formulas are written from the study, not from the engine's diagrams, so they are a second calculation. Each is
stored with its value, for viewers that do not calculate.
"""

from silforge.analysis.results.study import Result
from silforge.formats.workbook.book import Book
from silforge.report.workbook.blocks import Blocks
from silforge.report.workbook.cause_effect import CAUSE_AND_EFFECT, write_cause_and_effect
from silforge.report.workbook.functions import FunctionFormulas
from silforge.report.workbook.hazards import Hazards
from silforge.report.workbook.inputs import Inputs
from silforge.report.workbook.states import StateSheets
from silforge.report.workbook.summary import Summary
from silforge.report.workbook.upkeep import TEST_PLAN, write_test_plan
from silforge.report.workbook.working import Working


def results_workbook(result: Result) -> bytes:
    """The xlsx file: criteria, inputs, the IEC formulas, functions, LOPA rows, segments and state tables."""
    book = Book(
        "Summary", "Inputs", "Hardware", "Functions", "LOPA", "Segments", CAUSE_AND_EFFECT, TEST_PLAN, "Working"
    )
    working = Working(book)
    inputs = Inputs(book, result, working)
    blocks = Blocks(book, result, inputs, working)
    states = StateSheets(book, blocks)
    hazards = Hazards(book, FunctionFormulas(book, blocks, states), states)
    Summary(book, hazards).write()
    write_cause_and_effect(book, result)
    write_test_plan(book, result)
    inputs.close()
    working.close()
    return book.close()
