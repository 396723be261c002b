"""The records that travel between layers: rules, launches, constellations and transfers."""
