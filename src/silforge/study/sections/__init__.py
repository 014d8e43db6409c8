"""The fields of a study, section by section."""
