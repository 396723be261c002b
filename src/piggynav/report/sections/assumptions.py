"""What the answer rests on that the study does not state, or has turned off."""

from collections.abc import Iterator

from piggynav.report.blocks import Block, Notice
from piggynav.report.case import Case
from piggynav.settings.defaults import defaults_in_words, turned_off_in_words


def turned_off(case: Case) -> Iterator[Block]:
    if off := turned_off_in_words(case.results.outcome.turned_off):
        yield Notice(f"Turned off by the study: {'; '.join(off)}.")


def left_unstated(case: Case) -> Iterator[Block]:
    if defaults := defaults_in_words(case.results.outcome.defaults):
        yield Notice(f"Defaults that shaped this answer: {'; '.join(defaults)}.")
    yield case.results.outcome.rides_in_words
