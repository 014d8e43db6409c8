"""Failure rates from field data: r failures in T hours of service, at a constant rate.

The bounds are one-sided and hold for observation that ends at a set time (Kosmowski 4.1). The chi-square quantile
chi2(p; 2n) / 2 is the inverse of the regularised gamma function, which is far quicker to import.
"""

BOUNDS = 0.9
"""The confidence of each of the two bounds that are shown: the rate is below the one, and above the other."""
REFUTING = 0.05
"""A record that would be less likely than this refutes a rate: the test is one-sided, at 95%."""


def estimate_and_bounds(failures: float, hours: float) -> tuple[float, float, float]:
    """Per hour: the maximum likelihood estimate r / T, and the 10% and 90% bounds."""
    return failures / hours, rate_lower_bound(failures, hours, BOUNDS), rate_bound(failures, hours, BOUNDS)


def chance_of_so_many(observed: int, expected: float) -> float:
    """The Poisson chance of `observed` events or more: the regularised gamma function P(observed, expected)."""
    from scipy.special import gammainc

    return float(gammainc(observed, expected)) if observed else 1.0


def refutes(chance: float) -> bool:
    """Whether a record with this chance refutes its rate. The rate is then below the 95% lower bound."""
    return chance < REFUTING


def rate_bound(failures: float, hours: float, confidence: float) -> float:
    """The rate per hour that the true one is below, at this confidence: chi2(confidence; 2r + 2) / 2T."""
    return _gamma_quantile(failures + 1, confidence) / hours


def rate_lower_bound(failures: float, hours: float, confidence: float) -> float:
    """The rate per hour that the true one is above, at this confidence: chi2(1 - confidence; 2r) / 2T."""
    return _gamma_quantile(failures, 1 - confidence) / hours if failures else 0.0


def _gamma_quantile(shape: float, probability: float) -> float:
    from scipy.special import gammaincinv

    return float(gammaincinv(shape, probability))
