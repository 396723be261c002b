"""Where a study's settings name the user's files."""

from collections.abc import Mapping
from typing import Any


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
