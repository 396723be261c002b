"""Gathers the cases of a trade into trades.csv and trades.nc."""

import json
import math

import numpy as np

from piggynav.atomic import intact
from piggynav.errors import InputError
from piggynav.formats.csv_text import to_csv
from piggynav.formats.stored.netcdf import Variable
from piggynav.runner.job import Job
from piggynav.settings.trades import shown, trade_cases

# Each column's meaning, its units, and what it holds for a case with no design.
_COLUMNS = {
    "cost": ("cost of the case's best design", "1", math.nan),
    "satellites": ("its satellites", "1", math.nan),
    "meets_requirement": ("1 if it meets the requirement", "1", False),
    "valid": ("1 if it breaks no rule", "1", False),
    "weighted_availability": ("its availability, as a mean over the sites by weight", "1", math.nan),
    "worst_site_availability": ("that of its worst site", "1", math.nan),
    "altitude_km": ("its mean altitude", "km", math.nan),
    "design": ("its name", None, ""),
    "case": ("the case's folder under trades.d", None, ""),
    "reason": ("why the case is not met", None, ""),
    "life_cycle_cost": ("its cost with that of its expected replacements", "1", math.nan),
}


def run(job: Job) -> None:
    trades, cases = dict(sorted(job.study.trades.items())), trade_cases(job.study.trades)
    if not cases:
        raise InputError(
            "the study", "trades", "it varies no setting; list some, as in `spacecraft.fuel_kg: [20, 25]`"
        )
    outcomes = [
        json.loads(intact(job.layout.case(case.name).file("case")).read_bytes()) | {"case": case.name}
        for case in cases
    ]
    for outcome in outcomes:
        job.checksums |= outcome["input_checksums"]

    variables = {}
    for key, values in trades.items():
        labels = [shown(value) for value in values]
        numeric = not any(isinstance(label, str) for label in labels)
        variables[key] = Variable(
            key, labels if numeric else list(map(str, labels)), key, "1" if numeric else None
        )
    for name, (long_name, units, lacking) in _COLUMNS.items():
        column = np.array(
            [lacking if outcome.get(name) is None else outcome[name] for outcome in outcomes],
            type(lacking) if units else object,
        )
        variables[name] = Variable(
            " ".join(trades), column.reshape([len(x) for x in trades.values()]), long_name, units
        )
    job.write("trades", "Trade", variables)

    rows = []
    for case, outcome in zip(cases, outcomes, strict=True):
        cells = {"meets_requirement": False, "valid": False} | outcome
        figures = [str(x).lower() if isinstance(x := cells.get(name), bool) else x for name in _COLUMNS]
        rows.append([*map(shown, case.values.values()), *figures])
    job.write_text("trades_csv", to_csv([*trades, *_COLUMNS], rows))
