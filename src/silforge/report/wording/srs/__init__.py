"""The safety requirements specification as plain data, for the document, the workbook and the workbench."""
