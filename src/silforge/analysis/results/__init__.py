"""What is found: plain data, which knows no engine."""
