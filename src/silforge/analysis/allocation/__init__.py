"""How reliable must each function be?"""
