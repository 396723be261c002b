"""Where one satellite's Δv goes."""

from typing import NamedTuple

ITEMS = ("transfer", "drag before service", "drag in service", "station-keeping", "disposal", "margin")


class Budget(NamedTuple):
    """In km/s."""

    transfer: float
    drag_before_service: float  # on its launcher's orbit, on the way, and waiting in its slot
    drag_in_service: float
    station_keeping: float
    disposal: float
    margin: float

    @property
    def total(self) -> float:
        return sum(self)

    def in_words(self) -> str:
        """The items that are not zero, as in "transfer 310.2, disposal 204.6"."""
        return ", ".join(f"{name} {1e3 * item:,.1f}" for name, item in zip(ITEMS, self, strict=True) if item)
