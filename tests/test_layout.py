"""What import-linter cannot hold of the layout."""

import ast
from collections import Counter

from piggynav.locations import WORKFLOW
from piggynav.settings.stages import STAGES

PACKAGE = WORKFLOW / "src" / "piggynav"


def test_no_two_public_classes_share_a_name():
    trees = (ast.parse(path.read_bytes()) for path in PACKAGE.rglob("*.py"))
    names = Counter(node.name for tree in trees for node in tree.body if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1 and not name.startswith("_")] == []


def test_stages_holds_one_module_a_rule_and_nothing_else():
    assert {path.stem for path in PACKAGE.glob("stages/*.py")} == STAGES.keys() | {
        "retrieve_input",
        "__init__",
    }


def test_each_stage_comes_after_those_that_write_what_it_reads():
    written = set()
    for name, stage in STAGES.items():
        assert set(stage.reads) <= written, name
        written |= set(stage.writes)
    assert "archive" in written


def test_the_tests_mirror_the_package():
    tests = WORKFLOW / "tests"
    folders = {str(path.parent.relative_to(tests)) for path in tests.rglob("test_*.py")}
    assert {name for name in folders if not (PACKAGE / name).is_dir()} == {"api", "oracles", "workflow"}
