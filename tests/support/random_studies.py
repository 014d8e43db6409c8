"""Small seeded studies that use every part of the bowtie."""


def _probability(rng, lowest=-5):
    return float(f"{10 ** rng.uniform(lowest, -0.4):.3g}")


def _logic(rng, names, depth, negations):
    if depth == 0 or len(names) < 2 or rng.random() < 0.25:
        name = rng.choice(names)
        return f"not {name}" if rng.random() < negations else name
    if len(names) > 2 and rng.random() < 0.25:
        return f"atleast(2, {', '.join(rng.sample(names, 3))})"
    terms = [_logic(rng, names, depth - 1, negations) for _ in range(rng.randint(2, 3))]
    return "(" + rng.choice([" and ", " or "]).join(terms) + ")"


def _cause(rng, blocks, names):
    cause = {"frequency": _probability(rng, -2), "layers": rng.sample(names, rng.randint(0, 3))}
    if rng.random() < 0.4:
        cause["fails"] = rng.sample(blocks, rng.randint(1, 2))
        if rng.random() < 0.3:
            cause["kind"] = "attack"
    if rng.random() < 0.3:
        cause["enabling"] = {"batch": _probability(rng, -1)}
    if rng.random() < 0.4:
        cause["modifiers"] = {"occupancy": {"probability": _probability(rng, -1), "dimensions": ["safety"]}}
    return cause


def _hazard(rng, blocks, names):
    rules = {segment: _logic(rng, names, 2, 0.7) for segment in ("Worst", "Bad")} | {"Mild": "otherwise"}
    hazard = {"consequences": {"safety": rules if rng.random() < 0.7 else "Worst"}}
    if rng.random() < 0.3:
        hazard["consequences"]["sea"] = "Spill"
    if rng.random() < 0.3:
        return {"frequency": _probability(rng, -2), **hazard}
    return {"causes": {f"c{n}": _cause(rng, blocks, names) for n in range(rng.randint(1, 3))}, **hazard}


def random_study(rng):
    """A valid study as a dict, in which functions A and B are one block each and F0 to F2 have logic."""
    subsystems = {f"S{n}": {"pfd": _probability(rng)} for n in range(rng.randint(3, 5))}
    if rng.random() < 0.3:
        subsystems["S0"]["coverage"] = 0.9
    functions = {name: {"pfd": _probability(rng, -3)} for name in "AB"}
    for name in "AB":
        if rng.random() < 0.7:
            functions[name]["allocate"] = True
    blocks = [*subsystems, *functions]
    functions["F0"] = {"needs": rng.choice([["S0", "S1", "S2"], "(S0 or S1) and S2"])}
    if rng.random() < 0.6:
        functions["F0"]["allocate"] = {"S0": 0.3, "S1": 0.7}
    functions["F1"] = {"needs": _logic(rng, list(subsystems), 2, 0.1)}
    functions["F2"] = {"needs": _logic(rng, [*subsystems, "F1"], 1, 0)}
    if rng.random() < 0.3:
        functions["F1"]["effectiveness"] = 0.95
    groups = {}
    for number in range(rng.choice([0, 1, 1, 2])):
        members = rng.sample(blocks, rng.choice([2, 2, 3, 4] if number == 0 else [2, 3]))
        groups[f"g{number}"] = {"members": members, "beta": rng.choice([0.02, 0.1, 0.3])}
    if len(groups) == 1 and len(groups["g0"]["members"]) == 2 and rng.random() < 0.5:
        groups["g0"]["basis"] = "geometric"
    segments = {
        "Worst": {"tolerable": _probability(rng) / 10, "severity": 100},
        "Bad": {"tolerable": _probability(rng, -3), "severity": 10},
        "Mild": {"tolerable": rng.choice([0.05, 0.3, 1]), "severity": 0.01},
    }
    safety = {"segments": segments, "applies_to": rng.choice(["cause", "hazard", "hazard", "study"])}
    if rng.random() < 0.2:
        safety["rule"] = "collective"
    sea = {"kind": "environment", "segments": {"Spill": {"tolerable": _probability(rng, -3)}}}
    return {
        "format": 1,
        "criteria": {"safety": safety, "sea": sea},
        "subsystems": subsystems,
        "functions": functions,
        "common_cause": groups,
        "hazards": {f"h{n}": _hazard(rng, blocks, [*subsystems, *functions]) for n in range(rng.randint(1, 3))},
    }
