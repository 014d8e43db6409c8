"""A risk graph's or matrix's rows, paths and calibration."""
