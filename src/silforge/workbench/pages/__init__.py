"""What each page of the workbench shows."""
