"""What do the risk graphs and matrices ask for?"""
