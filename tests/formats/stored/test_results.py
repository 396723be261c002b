import json
import shutil

import numpy as np
import pytest

from piggynav.errors import InputError
from piggynav.formats.inputs.study_file import load_study
from piggynav.formats.stored import netcdf
from piggynav.formats.stored.results import open_results
from piggynav.settings.stages import OVERHEADS

pytestmark = pytest.mark.xdist_group("tiny")


def test_the_settings_are_merged_from_the_files(tiny_results):
    study = load_study([tiny_results.parent.parent / "study.yaml"]).model_dump(mode="json")
    results = open_results(tiny_results)
    assert not any(study["costs"].pop(name) for name in OVERHEADS)  # the competition has no cash flow
    for key in ("seed", "designs", "sampling", "requirement", "spacecraft", "costs", "search_space"):
        assert results.settings[key] == study[key]
    assert results.settings["planners"].items() <= study["planners"].items()
    assert results.checksums == results.summary["input_checksums"]


def test_transfers_follow_the_manifest_and_not_the_folder(tiny_results, tmp_path):
    root = shutil.copytree(tiny_results, tmp_path / "results")
    name = json.loads((root / "summary.json").read_text())["best"]
    shutil.copy(root / name / "transfers" / "001.nc", root / name / "transfers" / "999.nc")
    design = open_results(root).designs[name]
    assert design.transfers.sizes["satellite"] == design.summary["satellites"]
    second, stored = design.transfers.sel(satellite=2), netcdf.read(root / name / "transfers" / "002.nc")
    assert np.array_equal(second["burn"].dropna("node"), stored["burn"])
    assert second["time"].dtype.kind == "M"


@pytest.mark.parametrize("damage", [lambda path: path.unlink(), lambda path: path.write_text("{")])
@pytest.mark.parametrize("name", ["summary.json", "sites.nc"])
def test_a_missing_or_damaged_file_is_named(tiny_results, tmp_path, name, damage):
    root = shutil.copytree(tiny_results, tmp_path / "results")
    damage(root / name)
    with pytest.raises(InputError, match=name):
        open_results(root)
