"""What the page is made of. All text here is plain: the template escapes it."""

import base64
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from piggynav.formats.csv_text import to_csv


@dataclass(frozen=True)
class Spot:
    """A place in a plot that a reader can point at, in shares of its width and height from the top left."""

    x: float
    y: float
    text: str


@dataclass(frozen=True)
class Plot:
    key: str  # its path under figures/, without the suffix
    title: str
    caption: str  # what to see in it
    png: bytes
    size: tuple[int, int]  # pixels
    spots: Sequence[Spot] = ()


@dataclass(frozen=True, eq=False)
class FilmView:
    """One map, and where everything lies on it, in pixels from the top left."""

    png: bytes  # the map alone
    size: tuple[int, int]
    places: np.ndarray  # [frame, satellite, (x, y)]
    stages: np.ndarray  # [frame, satellite], as in the timeline; 0 also off the map
    sites: np.ndarray  # [site, (x, y)]
    labels: Sequence[str]  # of each frame

    @property
    def data(self) -> dict[str, Any]:
        """For the script. Places are in tenths of a pixel, as little-endian 16-bit integers."""
        return {
            "labels": list(self.labels),
            "sites": self.sites.tolist(),
            "places": _encoded(np.rint(10.0 * self.places).astype("<i2")),
            "stages": _encoded(self.stages.astype(np.uint8)),
        }


@dataclass(frozen=True, eq=False)
class Film:
    """A map on which the page's script moves the satellites. Without that, it shows the frame `still`."""

    title: str
    caption: str
    views: Sequence[FilmView]  # round the sites, and then any of the whole globe
    served: np.ndarray  # [frame, site]
    still: int

    @property
    def data(self) -> dict[str, Any]:
        served = np.packbits(self.served.astype(bool), bitorder="little")
        return {"views": [view.data for view in self.views], "served": _encoded(served)}


def _encoded(array: np.ndarray) -> str:
    return base64.b64encode(array.tobytes()).decode()


@dataclass(frozen=True)
class Column:
    key: str  # the CSV header, with the unit in it
    heading: str  # on the page; empty keeps the column to the CSV
    show: str | Callable[[Any], str] | None = None  # a number's format; None is text

    def cell(self, value: Any) -> str:
        if value is None:
            return "–"
        if isinstance(self.show, str):
            return format(value, self.show)
        return self.show(value) if self.show else str(value)


@dataclass
class Table:
    key: str  # its path under tables/, without the suffix
    title: str
    caption: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Any]]  # None or NaN is an empty cell
    most_shown: int = 24  # the CSV has every row
    folded: bool = False
    marks: dict[int, str] = field(default_factory=dict)  # by row: chosen, published or failed

    def __post_init__(self) -> None:
        self.rows = [[_plain(value) for value in row] for row in self.rows]

    def csv(self) -> str:
        """No fix, and what cannot be had at any price, are empty cells."""
        rows = [[None if isinstance(x, float) and np.isinf(x) else x for x in row] for row in self.rows]
        return to_csv([column.key for column in self.columns], rows)

    def shown(self) -> list[list[tuple[Column, str]]]:
        return [
            [(column, column.cell(x)) for column, x in zip(self.columns, row, strict=True) if column.heading]
            for row in self.rows[: self.most_shown]
        ]


def _plain(value: Any) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, float) and np.isnan(value) else value


@dataclass(frozen=True)
class Heading:
    key: str
    text: str


@dataclass(frozen=True)
class Notice:
    """Something that the reader must not miss."""

    text: str
    items: Sequence[str] = ()
    grave: bool = False


@dataclass(frozen=True)
class Tile:
    key: str
    label: str
    value: str
    note: str
    bad: bool = False


@dataclass(frozen=True)
class Tiles:
    tiles: Sequence[Tile]


@dataclass(frozen=True)
class Points:
    """A list, each item with a few words that lead into it."""

    items: Sequence[tuple[str, str]]


Block = str | Plot | Film | Table | Heading | Notice | Tiles | Points


@dataclass(frozen=True)
class Section:
    key: str
    title: str
    blocks: Sequence[Block]
    headline: str = ""
    folded: bool = False
