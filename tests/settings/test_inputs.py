import pytest
from pydantic import ValidationError

from piggynav.locations import WORKFLOW
from piggynav.settings.inputs import Box, ExistingSource, LaunchSource, SiteSource

BOX = {"south_deg": -10, "north_deg": 10}


@pytest.mark.parametrize(
    ("kind", "settings", "cause"),
    [
        (SiteSource, {}, "either a file or a region"),
        (SiteSource, {"file": "a", "region": BOX}, "either a file or a region"),
        (SiteSource, {"region": {"south_deg": 10, "north_deg": -10}}, "less than north_deg"),
        (SiteSource, {"region": BOX | {"west_deg": 5, "east_deg": 5}}, "should differ"),
        (SiteSource, {"region": BOX, "spacing_km": 0}, "spacing_km"),
        (SiteSource, {"file": "a", "encoding": "klingon"}, "text encoding"),
        (SiteSource, {"file": "a", "encoding": "base64"}, "text encoding"),
        (LaunchSource, {}, "should have a file"),
        (LaunchSource, {"file": "a", "match": "GPS("}, "regular expression"),
        (LaunchSource, {"file": "a", "download": {"url": "ftp://127.0.0.1/a", "sha256": "0" * 64}}, "url"),
        (ExistingSource, {"file": "a", "epochs": "all"}, "latest"),
    ],
)
def test_wrong_settings_are_refused(kind, settings, cause):
    with pytest.raises(ValidationError, match=cause):
        kind(**settings)


@pytest.mark.parametrize(("west", "east", "width"), [(170, -170, 20), (170, 190, 20), (-180, 180, 360)])
def test_a_box_runs_east(west, east, width):
    assert Box(**BOX, west_deg=west, east_deg=east).width_deg == width


def test_settings_survive_being_passed_to_a_job():
    source = LaunchSource(file="a", redate="2027-03-01", columns={"epoch": "When", "price": None})
    assert LaunchSource.model_validate(source.model_dump(mode="json")) == source


def test_the_manual_has_every_setting():
    manual = (WORKFLOW / "docs" / "inputs.md").read_text(encoding="utf-8")
    keys = {*SiteSource.model_fields, *LaunchSource.model_fields, *ExistingSource.model_fields}
    assert [key for key in sorted(keys) if f"| `{key}` |" not in manual] == []
