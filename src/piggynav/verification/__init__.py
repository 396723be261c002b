"""Judges a submission, sharing no code with the search or the planners."""
