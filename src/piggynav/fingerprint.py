"""A hash of a module's code and of all that it imports from us.

It decides when a stage reruns, and when compiled code is stale. Comments, docstrings and layout do not count.
"""

import ast
import functools
import hashlib
import sys
from collections.abc import Collection, Iterator
from pathlib import Path

from piggynav.cache import keep, recall
from piggynav.locations import cache_root

_SOURCE_ROOT = Path(__file__).parent.parent


@functools.cache
def code_fingerprint(module: str, ignored: Collection[str] = ()) -> str:
    """It covers their `assets` folders too. The `ignored` are left out, with what only they import."""
    found: set[str] = set()
    waiting = [module]
    while waiting:
        if (name := waiting.pop()) not in found and name not in ignored:
            found.add(name)
            waiting += _read(name)[1]
    digests = [_read(name)[0] for name in sorted(found)]
    for folder in sorted({_path(name).parent for name in found}):
        assets = sorted(path for path in (folder / "assets").rglob("*") if path.is_file())
        digests += [hashlib.sha256(path.read_bytes()).hexdigest() for path in assets]
    return hashlib.sha256("".join(digests).encode()).hexdigest()[:16]


def _path(module: str) -> Path:
    stem = _SOURCE_ROOT.joinpath(*module.split("."))
    return stem / "__init__.py" if stem.is_dir() else stem.with_suffix(".py")


@functools.cache
def _read(module: str) -> tuple[str, list[str]]:
    """The hash of a module's syntax tree, and the modules of ours that it imports.

    Parsing them all would take every process a second, so what is found is cached.
    """
    source = _path(module).read_bytes()
    path = cache_root() / "parsed" / hashlib.sha256(_parser() + source).hexdigest()[:32]
    if (parsed := recall(path)) is None:
        keep(path, parsed := " ".join(_parse(source)).encode())
    digest, *ours = parsed.decode().split()
    return digest, [name for name in ours if _path(name).is_file()]


@functools.cache
def _parser() -> bytes:
    return sys.version.encode() + Path(__file__).read_bytes()


def _parse(source: bytes) -> list[str]:
    """The hash, and then the imported names that may be modules of ours."""
    tree, names = ast.parse(source), []
    for node in _statements(tree):
        if isinstance(node, ast.ImportFrom) and node.module:
            names += [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
        elif isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(node, False):
            node.body = node.body[1:]
    # On a file system that ignores case, the class `Sites` would pass for the module `sites`.
    ours = [name for name in names if name.startswith("piggynav.") and name.islower()]
    return [hashlib.sha256(ast.dump(tree).encode()).hexdigest(), *ours]


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """As `ast.walk`, without the expressions, which are most of a tree."""
    yield node
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.expr):
            yield from _statements(child)
