"""How sure is the result?"""

from silforge.analysis.uncertainty.monte_carlo import simulate

__all__ = ["simulate"]
