from piggynav.cli import main
from piggynav.deployment.offer import Offer
from piggynav.design.demand import Demand
from piggynav.design.inclination import search_spaces
from piggynav.formats.inputs.launches import read_launches
from piggynav.formats.inputs.sites import read_sites
from piggynav.formats.inputs.study_file import load_study


def test_init_writes_a_feasible_study_under_real_physics(tmp_path):
    assert main(["init", str(tmp_path / "my mission")]) == 0
    study = load_study([tmp_path / "my mission" / "study.yaml"])
    flight = study.to_flight()
    offer = Offer.of(read_launches(study.launches, flight, 8, 0.2), flight, study.to_market(), "least_fuel")
    space = search_spaces(Demand(read_sites(study.sites), study.to_service()), offer, study.search_space)[0]
    assert study.physics == "real" and study.launches.synthetic and list(study.designs) == ["best"]
    assert space.least_cost < study.costs.budget
    assert 0.0 < space.pilot_failing_share < 0.02  # which counts the 1% that is forgiven


def test_init_overwrites_nothing(tmp_path, capsys):
    (tmp_path / "study.yaml").write_text("mine")
    assert main(["init", str(tmp_path)]) == 2
    assert "study.yaml: it is already there" in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
