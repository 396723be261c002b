"""The settings that a real study must state itself, and which of them each command needs."""

from collections.abc import Sequence
from enum import Enum, auto
from itertools import groupby

DATES = ("schedule.construction_start", "schedule.service_start")
MASSES = ("spacecraft.dry_mass_kg", "spacecraft.fuel_kg")

# An example of each, and what it means.
_EXAMPLES = {
    "sites": ("sites.csv", "the places to serve"),
    "launches": ("rides.csv", "the rideshares on offer; or price a launcher under rides.vehicles"),
    "schedule.construction_start": ("2028-01-01", "the first day on which satellites may be launched"),
    "schedule.service_start": ("2030-07-01", "every satellite is in its slot by then"),
    "costs.satellite": ("2", "the price of one, in the unit of the rides' prices"),
    "spacecraft.dry_mass_kg": ("115", ""),
    "spacecraft.fuel_kg": ("35", "for the transfer, drag, station-keeping, disposal and margin"),
    "spacecraft.isp_s": ("300", "an electric thruster needs thrust_mn too"),
}
REQUIRED = tuple(_EXAMPLES)


class Purpose(Enum):
    """The command for which a study is read."""

    SITES = auto()
    LAUNCHES = auto()
    EVALUATE = auto()
    VERIFY = auto()
    RUN = auto()


def in_want_of(keys: Sequence[str]) -> str:
    """Names the settings that are missing, and gives lines to paste."""
    lines = []
    for section, group in groupby(keys, lambda key: key.rpartition(".")[0]):
        lines += [f"{section}:"] if section else []
        for key in group:
            example, meaning = _EXAMPLES[key]
            line = f"{'  ' if section else ''}{key.rpartition('.')[2]}: {example}"
            lines.append(f"{line:34}# {meaning}" if meaning else line)
    return (
        f"a real mission has no default for {', '.join(keys)}. Only `physics: competition` has. "
        "Add these lines with your own values, under any of the headings that the study has already:\n\n"
    ) + "\n".join(lines)
