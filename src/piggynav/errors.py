"""The failures that are told to the user in a sentence, never with a traceback."""

from os import PathLike


class PiggynavError(Exception):
    """The work cannot be done, for a reason that the message gives."""

    exit_code = 1


class InfeasibleError(PiggynavError):
    """The inputs are sound, but no design can be had from them."""


class InputError(PiggynavError):
    """A file or setting is wrong. The message names the file, the place in it and the cause."""

    exit_code = 2

    def __init__(self, source: str | PathLike[str], place: str | None, cause: str) -> None:
        super().__init__(str(source), place, cause)
        self.source, self.place, self.cause = str(source), place, cause

    def __str__(self) -> str:
        where = f"{self.source}, {self.place}" if self.place else self.source
        return f"{where}: {self.cause}"
