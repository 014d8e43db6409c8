"""A plant as sites build them: voted hardware, one logic solver for all, mixed test intervals and a shared deluge."""

import random

_DEVICES = {
    "transmitter": {"lambda_du": "150 FIT", "lambda_dd": "900 FIT", "lambda_s": "400 FIT", "type": "B", "mttr": "8 h"},
    "valve": {"lambda_du": "1900 FIT", "mttr": "72 h", "proof_test_coverage": "90%", "overhaul": "12 yr"},
}
_SOLVER = {"vote": "1oo2", "lambda_du": "200 FIT", "beta": "2%", "proof_test": "6 yr"}


def _hazard(pick, number, functions):
    own, causes = number % functions, {}
    for place in range(2):
        layers = [f"PIC-{own}"] * place + [f"SIF-{own}", f"PSV-{own}"]
        layers += [f"SIF-{(own + 1) % functions}"] * (number == place == 1)
        modifiers = {"occupancy": pick([0.1, 0.25])}
        causes[f"C{place}"] = {"frequency": pick([0.01, 0.03, 0.1]), "layers": layers, "modifiers": modifiers}
    rules = {"Fatality": "not deluge", "Injury": "otherwise"} if number % 3 == 0 else pick(["Fatality", "Injury"])
    return {"causes": causes, "consequences": {"safety": rules}}


def small_plant(functions, seed=7, model="iec-61508-6"):
    """It has two hazards for each function, and the first two functions back each other up."""
    pick = random.Random(seed).choice
    subsystems = {"PLC": dict(_SOLVER), "pump": {"pfd": 0.01}}
    trips = {"deluge": {"needs": ["PLC", "pump"]}}
    for n in range(functions):
        for tag, device, votes in (("PT", "transmitter", ["1oo1", "1oo2", "2oo3"]), ("XV", "valve", ["1oo1", "1oo2"])):
            vote = {"vote": pick(votes), "proof_test": pick(["6 months", "1 yr", "2 yr"])}
            subsystems[f"{tag}-{n}"] = {"device": device, **vote, **({} if vote["vote"] == "1oo1" else {"beta": "5%"})}
        subsystems |= {f"PSV-{n}": {"kind": "relief", "pfd": 0.01}, f"PIC-{n}": {"kind": "bpcs", "pfd": 0.1}}
        trips[f"SIF-{n}"] = {"needs": [f"PT-{n}", "PLC", f"XV-{n}"], "allocate": True}
    segments = {"Fatality": {"tolerable": 1e-6, "fatalities": 1}, "Injury": {"tolerable": 1e-5, "fatalities": 0}}
    return {
        "format": 1,
        "settings": {"hardware_model": model, "route": "iec-61511"},
        "criteria": {"safety": {"segments": segments}},
        "devices": {name: dict(each) for name, each in _DEVICES.items()},
        "subsystems": subsystems,
        "functions": trips,
        "common_cause": {"taps": {"members": ["PIC-0", "PT-0"], "beta": "2%"}},
        "hazards": {f"H-{number}": _hazard(pick, number, functions) for number in range(2 * functions)},
    }
