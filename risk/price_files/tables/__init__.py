"""Reads uploaded tables as people really save them. Nothing here knows about prices."""
