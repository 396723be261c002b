import pytest

from piggynav.formats.inputs.launches import read_launches
from piggynav.formats.inputs.own_satellites import read_listed
from piggynav.formats.inputs.sites import read_sites
from piggynav.settings.inputs import LaunchSource, OrbitSource, SiteSource


@pytest.fixture(scope="module")
def read_as(tmp_path_factory, flight):
    """Reads text or bytes as sites, launches or satellites."""
    path = tmp_path_factory.mktemp("input") / "input.txt"

    def read(kind, content, **settings):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        if kind == "sites":
            return read_sites(SiteSource(file=str(path), **settings))
        if kind == "launches":
            return read_launches(LaunchSource(file=str(path), **settings), flight, 8, 0.2, "M$")
        return read_listed(OrbitSource(file=str(path), **settings), "", flight.earth, flight.end)[0]

    return read
