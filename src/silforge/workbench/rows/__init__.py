"""The grids whose rows are the engineer's, and no items of the study: what they hold, and what typing in them does."""
