"""How many planes a constellation has, and how many slots in each."""

from typing import NamedTuple


class Shape(NamedTuple):
    planes: int
    slots: int

    @property
    def satellites(self) -> int:
        return self.planes * self.slots

    def __str__(self) -> str:
        return f"{self.planes} x {self.slots}"


_ASPECT = 3.2  # the most that planes may outnumber slots, or slots planes
_ANY_ASPECT = 6  # planes or slots, up to which every shape is allowed


def shapes_between(fewest: int, most: int, one_per_plane: bool = False) -> list[Shape]:
    """The shapes with so many satellites, the smallest first."""
    sizes = range(max(fewest, 1), most + 1)
    if one_per_plane:
        return [Shape(size, 1) for size in sizes]
    every = [Shape(p, size // p) for size in sizes for p in range(1, size + 1) if size % p == 0]
    return [shape for shape in every if max(shape) <= max(_ASPECT * min(shape), _ANY_ASPECT)]


def about(count: int, shapes: list[Shape]) -> list[Shape]:
    """Roughly so many of the shapes, evenly spread and in their order. The last is always among them."""
    stride = max(1, len(shapes) // count)
    return shapes[(len(shapes) - 1) % stride :: stride]
