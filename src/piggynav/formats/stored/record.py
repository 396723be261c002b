"""Typed records whose fields are a stored file's variables and attributes. Each is declared once, for the
stage that writes it and for all that read it."""

from dataclasses import MISSING, dataclass, field, fields
from typing import Any, ClassVar, Self, dataclass_transform

from piggynav.formats.stored.netcdf import Stored, Variable


def column(dimensions: str, long_name: str, units: str | None = "1", standard_name: str = "") -> Any:
    """A variable. One with no dimensions is read as a plain number."""
    return field(metadata={"column": (dimensions, long_name, units, standard_name)})


def attribute(*, default: Any = MISSING) -> Any:
    """A global attribute. None is not written."""
    return field(default=default)


def part(record: type["Record"], *, default: None = None) -> Any:
    """Variables that only some studies have."""
    return field(default=default, metadata={"part": record})


@dataclass_transform(kw_only_default=True, frozen_default=True, field_specifiers=(column, attribute, part))
@dataclass(frozen=True, eq=False)
class Record:
    prefix: ClassVar[str] = ""  # of its variables' names in the file

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True, eq=False, kw_only=True)(cls)

    @classmethod
    def of(cls, stored: Stored) -> Self:
        values = {}
        for each in fields(cls):
            if inner := each.metadata.get("part"):
                written = inner.prefix + fields(inner)[0].name in stored.values
                values[each.name] = inner.of(stored) if written else None
            elif each.metadata:
                array = stored[cls.prefix + each.name]
                values[each.name] = array if array.ndim else array.item()
            elif each.name in stored.attributes:
                values[each.name] = stored.attributes[each.name]
        return cls(**values)

    def variables(self) -> dict[str, Variable]:
        found = {}
        for each in fields(self):
            value = getattr(self, each.name)
            if "column" in each.metadata:
                dimensions, *labels = each.metadata["column"]
                found[self.prefix + each.name] = Variable(dimensions, value, *labels)
            elif each.metadata and value:
                found |= value.variables()
        return found

    def attributes(self) -> dict[str, Any]:
        values = {each.name: getattr(self, each.name) for each in fields(self) if not each.metadata}
        return {name: value for name, value in values.items() if value is not None}
