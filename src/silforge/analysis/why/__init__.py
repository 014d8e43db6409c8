"""Why does a study come out as it does?"""

from silforge.analysis.why.explanation import explain

__all__ = ["explain"]
