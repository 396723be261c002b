"""Where a study's settings name the user's files, and what a result may show of those places."""

import re
from collections.abc import Mapping, Sequence
from pathlib import PurePath
from typing import Any

URL_VARIABLE = "PIGGYNAV_URL_"  # and the file's SHA-256: the environment variable that takes a URL to its job
PLACEHOLDER = re.compile("[{}]|<.*>")  # in a path: what Snakemake reads as a wildcard or a variable
_SHORT_FOR_A_FILE = (("sites",), ("launches",), ("mission", "in_orbit"))


def file_sources(settings: Mapping[str, Any]) -> list[tuple[str, dict[str, Any]]]:
    """Each section that has a `file`, with its dotted key. The settings need not be valid yet.

    An archive lists its input files in this order.
    """
    existing, mission, designs = (settings.get(key) for key in ("existing", "mission", "designs"))
    found = [(key, settings.get(key)) for key in ("sites", "launches")]
    found += [("existing", each) for each in existing] if isinstance(existing, list) else []
    found += [("mission.in_orbit", mission.get("in_orbit"))] if isinstance(mission, dict) else []
    found += (
        [(f"designs.{name}", designs[name]) for name in sorted(designs, key=str)]
        if isinstance(designs, dict)
        else []
    )
    return [(key, source) for key, source in found if isinstance(source, dict) and source.get("file")]


def public_url(url: str) -> str:
    """Its scheme, host and path: no user or password, and no parameters, query or fragment."""
    return re.split("[;?#]", re.sub("://[^/]*@", "://", url))[0]


def public(value: Any, key: tuple[str, ...] = (), taken: dict[str, str] | None = None) -> Any:
    """The setting at `key`, without the secrets of its URLs or the folders of files outside the study's.

    `taken` has what each such place is shown as, so that two with one name can be told apart.
    """
    if isinstance(value, Mapping):
        return {name: public(inner, (*key, *str(name).split(".")), taken) for name, inner in value.items()}
    if isinstance(value, list | tuple):
        return [public(inner, key, taken) for inner in value]
    if not isinstance(value, str):
        return value
    key = key[1:] if key[:1] == ("trades",) else key
    if key[-1:] == ("url",):
        name = public_url(value)
    elif key[-1:] == ("file",) or key in _SHORT_FOR_A_FILE:
        name = PurePath(value).name if value.startswith(("/", "~", "..")) else value
    else:
        return value
    if taken is None:
        return name
    numbered = (name, *(f"{name} ({number})" for number in range(2, len(taken) + 2)))
    return taken.setdefault(value, next(each for each in numbered if each not in taken.values()))


def public_trades(trades: Mapping[str, Sequence[Any]]) -> dict[str, list[Any]]:
    return {key: public(values, tuple(key.split(".")), {}) for key, values in trades.items()}
