"""What would an assessor raise? One module for each subject."""
