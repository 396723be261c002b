"""What import-linter cannot hold of the layout."""

import ast
import re
from collections import Counter

from piggynav.locations import WORKFLOW

PACKAGE = WORKFLOW / "src" / "piggynav"


def test_no_two_public_classes_share_a_name():
    trees = (ast.parse(path.read_bytes()) for path in PACKAGE.rglob("*.py"))
    names = Counter(node.name for tree in trees for node in tree.body if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1 and not name.startswith("_")] == []


def test_stages_holds_one_module_a_rule_and_nothing_else():
    rules = "".join(path.read_text() for path in WORKFLOW.glob("workflow/rules/*.smk"))
    named = set(re.findall(r"^(?:rule|checkpoint) (\w+):", rules, re.MULTILINE))
    assert {path.stem for path in PACKAGE.glob("stages/*.py")} == named | {"retrieve_input", "__init__"}


def test_the_tests_mirror_the_package():
    tests = WORKFLOW / "tests"
    folders = {str(path.parent.relative_to(tests)) for path in tests.rglob("test_*.py")}
    assert {name for name in folders if not (PACKAGE / name).is_dir()} == {"api", "oracles", "workflow"}
