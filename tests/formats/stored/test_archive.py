"""The archive, through its commands. `archive_1` is one that the first release wrote."""

import json
import shutil

import netCDF4
import numpy as np
import pytest
import xarray as xr

from piggynav.atomic import checksum
from piggynav.cli import main
from piggynav.formats.inputs.study_file import load_study
from piggynav.formats.stored import archive, groups, netcdf
from piggynav.formats.stored.layout import ResultsLayout

from ..inputs.samples import CASES

fresh = pytest.mark.xdist_group("tiny")


@pytest.fixture
def command(capsys):
    def run(*arguments):
        code = main(["archive", *map(str, arguments)])
        return code, "".join(capsys.readouterr())

    return run


@pytest.fixture
def copy(archive_1, tmp_path):
    return shutil.copyfile(archive_1, tmp_path / "copy.nc")


@pytest.fixture
def repacked(archive_1, tmp_path):
    """Makes a sound archive from the old one's files, once `change` has been at them."""

    def make(change):
        layout = ResultsLayout(tmp_path / "unpacked")
        settings = archive.unpack(archive_1, layout.root)
        originals = [layout.root / settings[key]["file"] for key in ("sites", "launches")]
        change(layout, settings)
        for kept in layout.root.rglob("*.sha256"):  # the change is made on purpose
            kept.unlink()
        archive.pack(layout, originals, netcdf.Provenance(settings["seed"], settings), {})
        return layout.file("archive")

    return make


@fresh
def test_plain_xarray_opens_it_and_finds_every_stage(tiny_results):
    with xr.open_datatree(tiny_results / "archive.nc") as tree:
        assert tree.attrs["format_version"] == netcdf.FORMAT_VERSION
        assert json.loads(tree.attrs["package_versions"])["numpy"] == np.__version__
        assert json.loads(tree.attrs["settings"])["designs"]["found"]["runs"] == 2
        assert json.loads(tree.attrs["input_checksums"]).keys() == {"sites.csv", "synthetic_launches.csv"}
        for path in set(tiny_results.rglob("*.nc")) - {tiny_results / "archive.nc"}:
            place = path.relative_to(tiny_results).with_suffix("")
            group = tree[f"designs/{place}" if len(place.parts) > 1 else str(place)]
            xr.testing.assert_identical(group.to_dataset(), xr.load_dataset(path))


@fresh
def test_no_stored_file_holds_the_path_of_the_study(tiny_results):
    for path in [*tiny_results.rglob("*.nc"), tiny_results / "summary.json", tiny_results / "report.html"]:
        assert bytes(tiny_results.parent.parent) not in path.read_bytes(), path


@fresh
def test_unpacking_gives_back_the_files_and_a_study_that_reads_them(tiny_results, command, tmp_path):
    assert command("unpack", tiny_results / "archive.nc", tmp_path)[0] == 0
    for name in ("report.html", "summary.json", "found/transfer.txt", "given/constellation.txt"):
        assert (tmp_path / name).read_bytes() == (tiny_results / name).read_bytes()
    again, first = (load_study([folder / "study.yaml"]) for folder in (tmp_path, tiny_results.parent.parent))
    assert again.designs == first.designs and again.to_service() == first.to_service()
    assert checksum(tmp_path / again.sites.file) == checksum(tmp_path / first.sites.file)


def test_format_1_is_checked_and_verified_again(archive_1, command):
    assert command("check", archive_1)[0] == 0
    code, told = command("verify", archive_1)
    assert code == 0 and told.count(": valid, score 6") == told.count("as archived") == 2


def test_format_1_gives_a_report(archive_1, command, tmp_path):
    assert command("report", archive_1, tmp_path / "new")[0] == 0
    assert "Beijing" in (tmp_path / "new/report.html").read_text() and list(
        tmp_path.glob("new/figures/*.png")
    )


def flip_a_bit(file):
    cube = file["designs/found/gdop/gdop"]
    cube[1, 2] = np.nextafter(cube[1, 2], 0.0)


@pytest.mark.parametrize(
    ("damage", "told"),
    [
        (flip_a_bit, "/designs/found/gdop/gdop: it does not match its checksum"),
        (lambda file: file["sites/name"].__setitem__(0, "Peking"), "/sites/name:"),
        (lambda file: file["sites/height"].setncattr("units", "m"), "/sites/height:"),
        (lambda file: file.setncattr("seed", 2), "/@attributes:"),
        (lambda file: file["designs/given/transfers"].renameGroup("008", "009"), "transfers/008/"),
        (lambda file: file.setncattr("checksums", "[1"), "it is damaged"),
        (lambda file: file.setncattr("format_version", 99), "it has format 99, from piggynav 0.1.0"),
    ],
)
def test_any_change_is_refused_by_its_place_and_nothing_is_written(copy, command, tmp_path, damage, told):
    with netCDF4.Dataset(copy, "a") as file:
        damage(file)
    code, said = command("unpack", copy, tmp_path / "new")
    assert code == 2 and str(copy) in said and told in said and not (tmp_path / "new").exists()


@pytest.mark.parametrize("length", [0, 300_000])
def test_a_cut_off_archive_is_refused(copy, command, length):
    copy.write_bytes(copy.read_bytes()[:length])
    code, said = command("check", copy)
    assert code == 2 and "it is damaged, or not NetCDF" in said


def test_a_folder_in_use_is_left_alone(archive_1, command, tmp_path):
    (tmp_path / "report.html").write_text("mine")
    assert command("unpack", archive_1, tmp_path)[0] == 2 and (tmp_path / "report.html").read_text() == "mine"


def test_verifying_judges_anew_and_does_not_repeat_the_archived_verdict(repacked, command):
    code, told = command("verify", repacked(lambda _, settings: settings["costs"].update(budget=0.1)))
    assert code == 1 and "given: INVALID" in told and "valid was True" in told


def test_comparing_names_each_changed_setting_and_value(archive_1, repacked, command):
    def change(layout, settings):
        settings["seed"] = 7
        with netCDF4.Dataset(layout.transfer("given", 3), "a") as file:
            file["mass"][0] += 0.25
        with netCDF4.Dataset(layout.file("design", "found"), "a") as file:
            file.createVariable("new_figure", "f8", ["satellite"])[:] = 1.0

    assert command("compare", archive_1, archive_1)[0] == 0
    code, told = command("compare", archive_1, repacked(change))
    assert code == 1 and "seed: 1 -> 7" in told
    assert told.endswith("found/design: new_figure\n  /designs/given/transfers: mass (by up to 0.25)\n")


def test_a_shapefile_is_archived_with_its_other_parts(archive_1, tmp_path):
    layout, shapefile = ResultsLayout(tmp_path / "first"), CASES / "cpg_number.shp"
    settings = archive.unpack(archive_1, layout.root)
    originals = [shapefile, layout.root / settings["launches"]["file"]]
    settings["sites"]["file"] = shapefile.name
    archive.pack(layout, originals, netcdf.Provenance(1, settings), {})
    again = tmp_path / "second" / archive.unpack(layout.file("archive"), tmp_path / "second")["sites"]["file"]
    for suffix in (".shp", ".dbf", ".prj", ".cpg"):
        assert again.with_suffix(suffix).read_bytes() == shapefile.with_suffix(suffix).read_bytes()


def test_checksums_do_not_depend_on_the_size_of_a_block(archive_1, command, monkeypatch):
    monkeypatch.setattr(groups, "_BLOCK", 97)
    assert command("check", archive_1)[0] == 0
