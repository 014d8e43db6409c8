"""The report's chapters, as blocks."""
