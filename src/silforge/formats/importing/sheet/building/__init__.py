"""Reads the rows of a mapped table into scenarios."""
