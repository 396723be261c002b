"""Shows how a search is going: a bar on a terminal, and plain lines in the log and on any other console."""

import logging
import sys
from typing import Any, Self

from tqdm import tqdm

from piggynav.design.history import SearchHistory
from piggynav.design.trial import Trial

_log = logging.getLogger(__name__)


class Progress:
    def __init__(self, design: str) -> None:
        self.design, self.told = design, ""
        layout = "{desc} |{bar}| {percentage:3.0f}% of this step's budget{postfix}"
        self.bar = tqdm(total=1.0, desc=design, bar_format=layout, disable=None, leave=False)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: Any) -> None:
        self.bar.close()

    def show(self, history: SearchHistory, trial: Trial) -> None:
        best = history.best
        standing = f"best cost {best.cost:g} with {best.satellites} satellites" if best else "no design yet"
        if best and not best.converged:
            standing = f"best service from {best.satellites} satellites: {best.availability:.1%} by weight"
        gives = (
            f"{trial.worst_availability:.1%} at the worst site"
            if trial.availability
            else f"{trial.loss:g} failing"
        )
        this = f"{trial.satellites} satellites ({trial.shape}) for {trial.cost:g}: {gives}"
        spent = f"{history.evaluations:,} evaluations, {history.spent:.0%} of this step's budget"
        line = f"{this}; {standing}; {spent}"
        _log.info(line)
        if not self.bar.disable:
            self.bar.n = min(history.spent, 1.0)
            self.bar.set_postfix_str(f"{this}; {standing}")
        elif standing != self.told:
            print(f"{self.design}: {line}", file=sys.stderr, flush=True)
        self.told = standing
