"""Studies that are hard to lay out."""

MARKUP = '</style></svg><script>window.ran=1</script><img src="x.png" onerror="window.ran=1">&amp; {{7*7}} $x$'
WORDS = "Loss of containment from the second-stage high-pressure separator during start-up after a turnaround"
TAG = "PLATFORM_A.MODULE_23.HP_SEPARATOR.PRESSURE_TRANSMITTER_"


def crowded(causes=30):
    """Long names, many causes and many layers, with hardware, a look-up, mitigation and a distribution."""
    kinds = ["bpcs", "alarm", "relief", "passive", "other", "operator", "relief"]
    layers = {f"{TAG}{n}": {"name": WORDS, "kind": kind, "pfd": 0.1, "source": WORDS} for n, kind in enumerate(kinds)}
    trip, deluge = f"{TAG}TRIP", "WWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWW"
    segments = {WORDS: {"tolerable": 1e-7, "fatalities": 20}, "火災と爆発による複数の死亡事故": {"tolerable": 1e-4}}
    spread = {"distribution": "lognormal", "mean": 0.3, "error_factor": 3}
    return {
        "format": 1,
        "title": WORDS,
        "revision": "C",
        "authors": ["First Author", "Second Author"],
        "criteria": {"safety": {"segments": segments}},
        "subsystems": {
            **layers,
            f"{TAG}PT": {"name": WORDS, "vote": "2oo3", "lambda_du": 5e-7, "beta": 0.05, "proof_test": "1 yr"},
            f"{TAG}XV1": {"name": WORDS, "lambda_du": 2e-6, "proof_test": "6 months"},
            f"{TAG}XV2": {"pfd": 0.01},
            "PLC": {"pfd": 1e-5},
        },
        "functions": {
            trip: {
                "name": WORDS,
                "needs": f"{TAG}PT and PLC and ({TAG}XV1 or {TAG}XV2)",
                "allocate": True,
                "assessments": {
                    "extended-risk-matrix": {"inputs": {"frequency": "W1", "fatalities": "N_D", "measures": "z"}}
                },
            },
            deluge: {"name": WORDS, "needs": f"PLC and atleast(2, {TAG}XV2, {TAG}4, {TAG}3)"},
        },
        "common_cause": {f"{TAG}CC": {"members": [f"{TAG}0", f"{TAG}PT"], "beta": 0.001}},
        "hazards": {
            f"{TAG}HAZARD": {
                "name": WORDS,
                "causes": {
                    f"{TAG}CAUSE_{n}": {
                        "name": f"{n}. {WORDS}",
                        "frequency": 0.01 if n else spread,
                        "layers": [*list(layers)[: 1 + n % 7], trip],
                        "modifiers": {"probability that somebody is in the module": 0.25},
                    }
                    for n in range(causes)
                },
                "consequences": {"safety": dict(zip(segments, (f"not {deluge}", "otherwise"), strict=True))},
            }
        },
    }


def hostile():
    """Markup wherever a user can write."""
    said = dict.fromkeys(("name", "description", "source", "reference", "notes"), MARKUP)
    layer, function, segment = "<b>layer</b>", "<i>f</i>", "<u>s</u>"
    table = {**said, "parameters": {"<s>a": {"classes": ["<q>1", "<q>2"]}, "<s>b": {"classes": ["<q>3", "<q>4"]}}}
    look_up = {"table": "<b>t", "inputs": {"<s>a": "<q>1", "<s>b": "<q>4"}, "review": MARKUP, **said}
    cause = {**said, "frequency": 1, "layers": [layer, function], "modifiers": {MARKUP: 0.5}}
    return {
        "format": 1,
        **said,
        "title": MARKUP,
        "revision": '"}</style><img src=x>',
        "authors": [MARKUP],
        "criteria": {"<b>d": {**said, "segments": {segment: {**said, "tolerable": 1e-5, "fatalities": 2}}}},
        "subsystems": {layer: {**said, "pfd": 0.2}, "<q>v": {**said, "lambda_du": 1e-6, "proof_test": "1 yr"}},
        "functions": {function: {**said, "needs": ["<q>v"], "allocate": True, "assessments": {"<b>a": look_up}}},
        "tables": {"<b>t": {**table, "cells": {"<q>1": [3, 2], "<q>2": [2, 1]}}},
        "hazards": {'"><b>h': {**said, "causes": {"<b>c": cause}, "consequences": {"<b>d": segment}}},
        "waivers": [{"code": "weak-layer", "justification": MARKUP}],
    }
