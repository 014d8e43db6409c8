"""A SIF stands last on a sheet, but is called on before a relief valve is."""

import pytest

import silforge

SHEET = """Consequence,Cause,Frequency (/yr),BPCS,Relief valve,SIF PFD,TMEL
Vessel bursts,Outlet blocked,20,0.1,0.01,0.001,1e-4
"""


def test_the_relief_valve_does_not_hide_a_high_demand(tmp_path):
    (path := tmp_path / "lopa.csv").write_text(SHEET)
    (function,) = silforge.analyse(silforge.load(path)).functions.values()
    assert function.demand == pytest.approx(20 * 0.1, rel=1e-12, abs=0)
    assert function.mode == "high"
