"""What the answer rests on that the study does not state, or has turned off."""

from collections.abc import Iterator

from piggynav.mission.launch import rides_in_words
from piggynav.report.blocks import Block, Notice
from piggynav.report.case import Case
from piggynav.settings.defaults import defaults_in_words, turned_off, turned_off_in_words


def assumptions(case: Case) -> Iterator[Block]:
    if off := turned_off_in_words(turned_off(case.rules)):
        yield Notice(f"Turned off by the study: {'; '.join(off)}.")
    if defaults := defaults_in_words(case.results.summary.get("defaults", {})):
        yield Notice(f"Defaults that shaped this answer: {'; '.join(defaults)}.")
    launches = case.results.launches
    yield rides_in_words(dict(zip(launches["id"].values, launches["unusable_because"].values, strict=True)))
