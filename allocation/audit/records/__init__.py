"""Holding the database to the trail, the seals and the rules."""
