"""Errors between fields and between items."""
