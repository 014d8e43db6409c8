"""Markov chains over the joint state of all channels, solved by matrix exponentials. They share no product code."""

from functools import cache

import numpy as np
from scipy.linalg import expm


def steady_means(start, moves, failed, tests, cycle_h):
    """The mean of P(failed) and of the dangerous flow into the failed states, over a steady cycle.

    `moves(state)` yields (rate, next state, whether it would be dangerous). `tests` lists (time, state -> state).
    """
    states, index = [start], {start: 0}
    for state in states:
        for after in [after for rate, after, _ in moves(state) if rate] + [test(state) for _, test in tests]:
            if after not in index:
                index[after] = len(states)
                states.append(after)
    size = len(states)
    generator = np.zeros((size + 2, size + 2))  # the last two columns gather the integrals
    for state, i in index.items():
        generator[i, size] = failed(state)
        for rate, after, dangerous in moves(state):
            if rate:
                generator[i, i] -= rate
                generator[i, index[after]] += rate
                generator[i, size + 1] += rate * (dangerous and failed(after) and not failed(state))
    step = cache(lambda hours: expm(generator * hours))
    p = np.eye(size + 2)[0]
    for _ in range(3):
        p[size:], now = 0, 0
        for time, test in sorted(tests, key=lambda each: each[0]):
            p, now = p @ step(time - now), time
            p[:size] = np.bincount([index[test(state)] for state in states], p[:size], size)
        p = p @ step(cycle_h - now)
    return p[size] / cycle_h, p[size + 1] / cycle_h


def voted(k, channels, cycle_h, beta=0.0, beta_d=0.0, comparison=None, trips=True):
    """A vote in which a test repairs at once. A state is the set of faults present, as (channel, kind).

    A channel is a dict of du, test and optionally dd, sd, mttr, first, ptc, overhaul, psc, partial.
    With beta, the channels' rates and coverages must be alike.
    """
    n = len(channels)

    def depths(channel):
        ptc, psc = channel.get("ptc", 1), channel.get("psc", 0)
        return enumerate((psc, ptc - psc, 1 - ptc))

    def failed(state):
        blocked = any(who == "all" or str(kind).startswith("blocks") for who, kind in state)
        return blocked or n - len({who for who, _ in state}) < k

    def moves(state):
        for i, channel in enumerate(channels):
            for depth, share in depths(channel):
                rate = (1 - beta) * channel["du"] * share
                yield rate * (comparison or 1), state | {(i, depth)}, True
                yield rate * (1 - (comparison or 1)), state | {(i, f"blocks{depth}")}, True
            if (i, "known") in state:
                yield 1 / channel["mttr"], state - {(i, "known")}, False
            else:
                after = state | {(i, "known")}
                noticed = trips and n - sum(kind == "known" for _, kind in after) < k
                yield (1 - beta_d) * channel.get("dd", 0) + channel.get("sd", 0), after, not noticed
        for depth, share in depths(channels[0]):
            yield beta * channels[0]["du"] * share, state | {(i, depth) for i in range(n)}, True
        if ("all", "known") in state:
            yield 1 / channels[0]["mttr"], state - {("all", "known")}, False
        else:
            yield beta_d * channels[0].get("dd", 0), state | {("all", "known")}, not trips

    def test(i, deepest):
        found = {(i, kind) for depth in range(deepest + 1) for kind in (depth, f"blocks{depth}")}
        return lambda state: state - found

    tests = [
        (time, test(i, depth))
        for i, channel in enumerate(channels)
        for depth, key in enumerate(("partial", "test", "overhaul"))
        if key in channel
        for time in range(channel.get("first", 0) % channel[key], cycle_h, channel[key])
    ]
    return steady_means(frozenset(), moves, failed, tests, cycle_h)


def textbook(k, n, du, dd, test_h, repair_h):
    """The usual multi-phase chain: a channel is ok, hidden or in repair, and repair times are exponential."""

    def moves(state):
        ok, hidden, repair = state
        yield ok * du, (ok - 1, hidden + 1, repair), True
        yield ok * dd, (ok - 1, hidden, repair + 1), hidden > 0
        yield repair / repair_h, (ok + 1, hidden, repair - 1), False

    def test(state):
        return state[0], 0, state[1] + state[2]

    return steady_means((n, 0, 0), moves, lambda state: state[0] < k, [(0, test)], test_h)
