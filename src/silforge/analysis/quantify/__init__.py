"""How likely is it? From logic and input values to exact probabilities and frequencies."""
