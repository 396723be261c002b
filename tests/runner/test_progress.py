import logging
import sys

import numpy as np
import pytest

from piggynav.design.history import SearchHistory
from piggynav.design.trial import Trial
from piggynav.mission.shell import Shell
from piggynav.runner.progress import Progress


@pytest.mark.parametrize("terminal", [True, False])
def test_size_cost_failures_and_budget_show_as_a_bar_or_as_lines(capsys, caplog, monkeypatch, terminal):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    with caplog.at_level(logging.INFO), Progress("best") as progress:
        history = SearchHistory(progress.show)
        history.begin_step(400)
        history.add(
            Trial("flower", (Shell.of(np.zeros((8, 6)), 4),), np.zeros((8, 6)), 0.0, 0.6, np.zeros(1), 100)
        )
    console = capsys.readouterr().err
    for text in (console, caplog.text):
        assert all(part in text for part in ("8 satellites", "best cost 0.6", "0 failing", "25%"))
    assert ("\r" in console) == terminal and "\r" not in caplog.text
