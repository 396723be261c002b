"""Reads the files that users give us."""
