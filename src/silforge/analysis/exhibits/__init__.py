"""The data of charts, trees, the state table and the working."""
