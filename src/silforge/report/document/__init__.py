"""The report: chapters as blocks, and what renders them."""
