"""Explicit vector arithmetic for compiled code."""
