"""Carrying all that is the user's from a workbook into the one that has been made in its place."""
