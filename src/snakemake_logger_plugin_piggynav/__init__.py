"""Snakemake finds a logger plugin by the name of its package. This one is `--logger piggynav`."""

from piggynav.runner.console import Console as LogHandler

__all__ = ["LogHandler"]
