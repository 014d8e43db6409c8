"""Finds the tables of a sheet, however they are laid out, and gives each as columns and rows."""
