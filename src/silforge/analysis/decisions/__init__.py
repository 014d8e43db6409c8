"""What should be bought, and how often tested?"""
