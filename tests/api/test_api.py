import re
import zipfile

import pytest
import xarray as xr

from piggynav import api
from piggynav.locations import WORKFLOW

TINY = WORKFLOW / "studies" / "tiny"


@pytest.mark.xdist_group("tiny")
def test_a_folder_its_archive_and_a_new_evaluation_agree(tiny_results):
    folder, packed = (api.open_results(path) for path in (tiny_results, tiny_results / "archive.nc"))
    assert folder.summary == packed.summary
    xr.testing.assert_identical(folder.designs["found"].transfers, packed.designs["found"].transfers)
    cube = api.evaluate(tiny_results / "found/design.nc", study=TINY / "study.yaml")
    xr.testing.assert_equal(cube["gdop"], packed.designs["found"].gdop["gdop"])
    assert cube.attrs["score"] == folder.summary["designs"]["found"]["score"]


def test_a_cube_with_no_fix_and_any_site_names_can_be_saved(tmp_path):
    (tmp_path / "sites.csv").write_text("name,lat,lon\n北京,39.9,116.4\nTromsø,69.6,19\n", encoding="utf-8")
    api.evaluate("56: 3/3/1", radius_km=29600, sites=tmp_path / "sites.csv").to_netcdf(tmp_path / "cube.nc")
    cube = xr.load_dataset(tmp_path / "cube.nc")
    assert cube.attrs["max_gdop"] == float("inf") and cube["site"].values.tolist() == ["北京", "Tromsø"]


def test_bad_input_raises_with_its_name(tmp_path):
    with pytest.raises(api.InputError, match=r"requirement\.limt"):
        api.evaluate("56: 24/3/1", radius_km=29600, requirement={"limt": 4})
    with pytest.raises(api.InputError, match="nowhere"):
        api.open_results(tmp_path / "nowhere")


def test_the_documented_examples_run_and_every_public_name_is_documented(archive_1, tmp_path, monkeypatch):
    page = (WORKFLOW / "docs/api.md").read_text()
    assert all(f"`{name}" in page for name in api.__all__)
    (tmp_path / "results").mkdir()
    (tmp_path / "results/archive.nc").symlink_to(archive_1)
    monkeypatch.chdir(tmp_path)
    names = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), names)
    assert names["cube"].attrs["satellites"] == 24 and names["fuel_left_kg"].min() > 0


@pytest.mark.xdist_group("tiny")
def test_the_exports_give_what_the_workflow_wrote(tiny_results):
    results = api.open_results(str(tiny_results))
    design, flight = results.designs["found"], results.flight
    texts = {
        "burns.csv": api.burn_plan_csv(design.rides, flight),
        "constellation.omm.xml": api.omm_text(design.constellation, flight.earth),
        "deployment.czml": api.czml_text(design.rides, design.constellation, results.site_records, flight),
    }
    for name, text in texts.items():
        assert text.encode() == (tiny_results / "found" / name).read_bytes()
    with zipfile.ZipFile(tiny_results / "found" / "trajectories.oem.zip") as packed:
        assert api.oem_text(2, design.rides[1], flight).encode() == packed.read("002.oem")
