"""What does the design achieve?"""
