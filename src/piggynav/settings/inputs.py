"""Where the sites, launches and existing satellites come from, and how to read them."""

from typing import Annotated

from pydantic import Field

from piggynav.settings.section import Section


class Download(Section):
    url: Annotated[str, Field(pattern=r"^https?://")]
    sha256: Annotated[str, Field(pattern=r"^[0-9a-f]{64}$")]


class Source(Section):
    file: str | None = None
    download: Download | None = None
    encoding: str | None = None
    synthetic: bool = False


class SiteSource(Source):
    pass


class LaunchSource(Source):
    pass


class ExistingSource(Source):
    pass
