"""Hidden failures of a function in high demand, where a demand on which it fails reveals the failure.

A trip that succeeds reveals nothing, so a channel that is masked by its partners still waits for its test. Only the
failure of the whole is cut short.
"""

import numpy as np

from silforge.methods.voting import Value

_TINY = 1e-300


def chance_on_demand(hidden_pfd: Value, rate_per_h: Value, demand_per_h: Value, repair_h: Value) -> Value:
    """The chance that a demand meets hidden failures which no earlier demand has found, or their repair.

        P = (w / d)(1 - exp(-d PFD / w)) + w MRT, and at most PFD

    PFD is what tests alone would leave, w the rate at which the working function fails, and d the demand rate. For one
    channel PFD / w is the time since its test, and the first term is the two-state Markov model. Where w rises
    between tests, as in a vote, or tests are of several depths, it is an upper bound. d P stays below w, but for the
    repairs: hidden failures cause no more hazards than there are failures.
    """
    demand = np.maximum(demand_per_h, 1e-30)
    unfound = rate_per_h / demand * -np.expm1(-demand * np.minimum(hidden_pfd / np.maximum(rate_per_h, _TINY), 1e30))
    return np.minimum(unfound + rate_per_h * repair_h, hidden_pfd)
