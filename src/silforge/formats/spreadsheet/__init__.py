"""Spreadsheet files as sheets of cells."""
