"""Small studies for the tests of verification."""

import pytest

import silforge

CHANNEL = {"lambda_du": "2e-6/h", "proof_test": "1 yr"}
OVER_TIME = {"hardware_model": "time-dependent"}


def close(value, rel=1e-6):
    return pytest.approx(value, rel=rel, abs=0)


def analysed(subsystems, function=None, **sections):
    """The result for some subsystems and, if given, one function F, which by default needs them all."""
    if function is not None:
        sections["functions"] = {"F": {"needs": list(subsystems), **function}}
    return silforge.analyse(silforge.build({"format": 1, "subsystems": subsystems, **sections}))


def two_layers(first, second, **sections):
    """The result for a cause of 1/yr, with layers A and B and a limit of 9e-5/yr."""
    return analysed(
        {"A": first, "B": second},
        criteria={"safety": {"segments": {"Death": {"tolerable": 9e-5}}}},
        hazards={"H": {"causes": {"c": {"frequency": 1, "layers": ["A", "B"]}}, "consequences": {"safety": "Death"}}},
        **sections,
    )


def found(result, code):
    """Where a finding is raised."""
    return [finding.where for finding in result.findings if finding.code == code]
