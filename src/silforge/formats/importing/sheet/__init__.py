"""LOPA and HAZOP sheets, in three steps: `finding` the tables, `proposing` a mapping, and `building` scenarios."""
