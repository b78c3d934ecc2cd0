"""`features` lists comma-core's features; `rust-version` checks it against its dependencies'."""

import json
import subprocess
import sys


def cargo(*arguments: str) -> str:
    return subprocess.run(
        ["cargo", *arguments], check=True, stdout=subprocess.PIPE, text=True
    ).stdout


def minor(version: str | None) -> int:
    return int((version or "1.0").split(".")[1])


def main() -> None:
    packages = json.loads(cargo("metadata", "--format-version", "1", "--all-features"))["packages"]
    core = next(package for package in packages if package["name"] == "comma-core")
    if sys.argv[1] == "features":
        print(*core["features"])
        return
    tree = cargo(
        "tree", "-p", "comma-core", "--all-features", "--edges", "no-dev", "--prefix", "none"
    )
    used = {tuple(line.split()[:2]) for line in tree.splitlines()}
    newer = [
        f"{package['name']} needs Rust {package['rust_version']}"
        for package in packages
        if (package["name"], "v" + package["version"]) in used
        and minor(package["rust_version"]) > minor(core["rust_version"])
    ]
    sys.exit("\n".join(newer) or 0)


if __name__ == "__main__":
    main()
