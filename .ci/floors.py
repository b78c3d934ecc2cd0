#!/usr/bin/env python3
"""Checks that the source keeps its floors, which docs/architecture.md describes.

A wing uses only those below it, no files import each other in a circle, and nothing imports
through lib.rs. A folder's mod.rs and the files below it count as one, since they need each other.
"""

import re
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

Module = tuple[str, ...]

WINGS = [
    "base",
    "values",
    "spreadsheet",
    "records",
    "reading",
    "writing",
    "import",
    "template",
    "web",
    "testing",
]


def modules_in(source: Path) -> dict[Module, str]:
    """The code of each file, without its comments, its strings and its tests."""
    modules: dict[Module, str] = {}
    for file in source.rglob("*.rs"):
        path = file.relative_to(source).with_suffix("").parts
        code = file.read_text().split("#[cfg(test)]\nmod tests {")[0]
        if path[-1] != "tests":
            name = path[:-1] if path[-1] in ("mod", "lib") else path
            modules[name] = re.sub(r"(?m)^\s*//.*", "", code)
    return modules


def expanded(tree: str) -> Iterator[Module]:
    """The paths of a `use` tree such as `a::{b, c::d}`."""
    inner = re.search(r"([\w:]*)\{([^{}]*)\}", tree)
    if inner:
        paths = ",".join(inner[1] + item.strip() for item in inner[2].split(",") if item.strip())
        yield from expanded(tree[: inner.start()] + paths + tree[inner.end() :])
    else:
        for path in tree.split(","):
            yield tuple(
                part for part in path.split(" as ")[0].strip().split("::") if part != "self"
            )


def paths_in(module: Module, modules: dict[Module, str]) -> Iterator[Module]:
    """Each path that a module names, from the crate's root."""
    code = modules[module]
    trees = re.findall(r"(?m)^(?:pub(?:\([^)]*\))? )?use ([^;]+);", code)
    trees += re.findall(r"(?<!in )(?<!use )\bcrate(?:::\w+)+", code)
    for path in (path for tree in trees for path in expanded(tree)):
        if path[0] == "crate":
            yield path[1:]
        elif path[0] == "super":
            ups = path.count("super")
            yield module[:-ups] + path[ups:]
        elif (*module, path[0]) in modules:
            yield module + path


def home(path: Module, modules: dict[Module, str]) -> Module:
    """The module that defines an item, behind any that only pass it on."""
    module = next(path[:end] for end in range(len(path), -1, -1) if path[:end] in modules)
    if module and module != path:
        name = path[len(module)]
        is_own = re.search(rf"(struct|enum|trait|type|fn|const|rules!) {name}\b", modules[module])
        for other in () if is_own else paths_in(module, modules):
            if other[-1] == name and other[:-1] != module:
                return home(other, modules)
    return module


def faults(source: Path) -> Iterator[str]:
    modules = modules_in(source)
    graph: dict[Module, set[Module]] = {}
    for module in filter(None, modules):
        for path in paths_in(module, modules):
            target = home(path, modules)
            name = "::".join(module)
            if not target:
                yield f"{name} imports {'::'.join(path)} through lib.rs"
            elif module[0] in WINGS and WINGS.index(target[0]) > WINGS.index(module[0]):
                yield f"{name} uses {'::'.join(target)}, which is in a wing above it"
            elif module[: len(target)] != target and target[: len(module)] != module:
                graph.setdefault(module, set()).add(target)
    while True:
        try:
            TopologicalSorter(graph).prepare()
            return
        except CycleError as error:
            circle = error.args[1]
            yield "a circle: " + " <- ".join("::".join(module) for module in circle)
            graph[circle[1]].remove(circle[0])


def main() -> int:
    root = Path(__file__).parent.parent
    found = {fault for crate in root.glob("comma-*/src") for fault in faults(crate)}
    for fault in sorted(found):
        print(fault)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
