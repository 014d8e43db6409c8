"""What the commands do, as functions. The package offers them by name, and the commands call them."""
