"""Judges a submission, without the search, the planners or the tuned kernel.

docs/verification.md lists the code that it does share with them.
"""
