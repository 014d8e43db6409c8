"""What did a revision change?"""
