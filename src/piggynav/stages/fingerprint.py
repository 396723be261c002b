"""A hash of the code that a stage runs, so that editing a module reruns what uses it and nothing else."""

import ast
import functools
import hashlib
from collections.abc import Iterator
from pathlib import Path

_PACKAGE = Path(__file__).parent.parent
# These say where work runs and show how it goes. No result depends on them.
_NEUTRAL = {_PACKAGE / "stages" / f"{name}.py" for name in ("fingerprint", "machine", "progress", "workers")}


def code_fingerprint(stage: str) -> str:
    """Covers the syntax tree of every module of ours that the stage can import, and their data files."""
    found: set[Path] = set()
    waiting = [_PACKAGE / "stages" / f"{stage}.py"]
    while waiting:
        if (path := waiting.pop()) not in found and path not in _NEUTRAL:
            found.add(path)
            waiting += _read(path)[1]
    digests = [_read(path)[0] for path in sorted(found)]
    for folder in sorted({path.parent for path in found}):
        assets = sorted(path for path in (folder / "assets").rglob("*") if path.is_file())
        digests += [hashlib.sha256(path.read_bytes()).hexdigest() for path in assets]
    return hashlib.sha256("".join(digests).encode()).hexdigest()[:16]


@functools.cache
def _read(path: Path) -> tuple[str, list[Path]]:
    """A module's hash, which ignores comments, docstrings and layout; and the modules that it imports."""
    tree, names = ast.parse(path.read_bytes()), []
    for node in _statements(tree):
        if isinstance(node, ast.ImportFrom) and node.module:
            names += [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
        elif isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(node, False):
            node.body = node.body[1:]
    paths = [
        _PACKAGE.parent / f"{name.replace('.', '/')}.py" for name in names if name.startswith("piggynav.")
    ]
    return hashlib.sha256(ast.dump(tree).encode()).hexdigest(), [path for path in paths if path.is_file()]


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """As `ast.walk`, without the expressions, which are most of a tree."""
    yield node
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.expr):
            yield from _statements(child)
