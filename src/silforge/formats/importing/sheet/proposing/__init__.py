"""Proposes what each column of a table holds, and asks where that is in doubt."""
