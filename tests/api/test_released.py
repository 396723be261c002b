"""The import paths and arguments that earlier releases showed."""

import importlib
import inspect
import zipfile

import pytest

from piggynav import api

RELEASED = {
    "formats.stored.results.open_results": ["root"],
    "report.page.write_report": ["results", "report_settings", "folder"],
    "formats.ccsds_writer.omm_text": ["constellation", "earth"],
    "formats.ccsds_writer.oem_text": ["satellite", "ride", "flight", "step"],
    "formats.burn_plan.burn_plan_csv": ["rides", "flight"],
    "formats.czml.czml_text": ["rides", "constellation", "sites", "flight", "samples"],
    "api.evaluate": ["constellation", "study", "radius_km", "star", "settings"],
    "api.open_results": ["path"],
}


def released(path):
    module, _, name = path.rpartition(".")
    return getattr(importlib.import_module(f"piggynav.{module}"), name)


@pytest.mark.parametrize(("path", "arguments"), RELEASED.items())
def test_it_keeps_its_path_and_arguments_and_is_in_the_api(path, arguments):
    parameters = [
        each
        for each in inspect.signature(released(path)).parameters.values()
        if each.name in arguments or each.kind is not each.KEYWORD_ONLY or each.default is each.empty
    ]
    assert [each.name for each in parameters[: len(arguments)]] == arguments
    assert all(each.default is not each.empty for each in parameters[len(arguments) :])
    assert path.rpartition(".")[2] in api.__all__


@pytest.mark.xdist_group("tiny")
def test_the_exports_give_what_the_workflow_wrote(tiny_results):
    results = released("formats.stored.results.open_results")(tiny_results)
    design, flight = results.designs["found"], results.flight
    texts = {
        "burns.csv": api.burn_plan_csv(design.rides, flight),
        "constellation.omm.xml": api.omm_text(design.constellation, flight.earth),
        "deployment.czml": api.czml_text(design.rides, design.constellation, results.site_records, flight),
    }
    for name, text in texts.items():
        assert text.encode() == (tiny_results / "found" / name).read_bytes()
    with zipfile.ZipFile(tiny_results / "found" / "trajectories.oem.zip") as packed:
        assert api.oem_text(2, design.rides[1], flight, frame="EME2000").encode() == packed.read("002.oem")
