"""A setting's key, as a reader who has never seen a study file would say it."""

import re
from typing import Any

from piggynav.settings.trades import shown

# The ends of keys, longest first, and what follows a value.
_UNITS = {
    "_m_s": " m/s",
    "_m2": " m²",
    "_km": " km",
    "_kg": " kg",
    "_mn": " mN",
    "_deg": "°",
    "_percent": "%",
    "_years": " years",
    "_days": " days",
    "_m": " m",
    "_s": " s",
}
_NAMES = {
    "requirement.limit": "DOP limit",
    "requirement.dop": "kind of DOP",
    "requirement.in_view": "satellites in view",
    "spacecraft.isp_s": "specific impulse",
    "mission.failures.percent_a_year": "percentage lost a year",
    "mission.failures.early_percent": "early losses",
    "mission.failures.replacement_days": "replacement time",
    "costs.satellite": "price of a satellite",
    "costs.piggyback": "price of a rideshare",
    "costs.dedicated_launch": "price of a dedicated launch",
}
_SAYS_NOTHING = ("requirement", "mission", "spacecraft", "costs", "rides", "signal", "failures")


def _split(key: str) -> tuple[str, str]:
    ending = next((each for each in _UNITS if key.endswith(each)), "")
    *sections, name = key.removesuffix(ending).split(".")
    parts = [str(int(x) + 1) if x.isdecimal() else x for x in sections if x not in _SAYS_NOTHING]
    words = " ".join([*parts, name]).replace("_", " ")
    return _NAMES.get(key, re.sub(r"\bmin\b", "least", words)), _UNITS.get(ending, "")


def setting_heading(key: str) -> str:
    """As in "Fuel (kg)"."""
    name, unit = _split(key)
    return name[0].upper() + name[1:] + f" ({unit.strip()})" * bool(unit)


def setting_in_words(key: str, value: Any) -> str:
    """As in "the fuel at 30 kg"."""
    (name, unit), text = _split(key), str(shown(value))
    if text == "null":
        return f"no {name}"
    if text.startswith("{"):
        inner = re.findall(r"(\w+): (\[.*?\]|[^,{}]+)[,}]", text)
        return ", ".join(setting_in_words(f"{key}.{part}", each) for part, each in inner) or f"no {name}"
    if ends := re.fullmatch(r"\[([^,\[]+), ([^,]+)\]", text):
        return f"the {name} from {ends[1]} to {ends[2]}{unit}"
    return f"the {name} {'at' if re.fullmatch(r'[-+.e0-9]+', text) else 'as'} {text}{unit}"
