"""Does the plant's own record bear the figures out?"""
