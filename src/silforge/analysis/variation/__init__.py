"""A study with other figures: batches of them, and substudies."""
