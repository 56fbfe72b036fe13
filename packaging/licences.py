"""Prints the licences of the crates that are built into the program for one target."""

import json
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

# Fonts keep their licences beside them.
PATTERNS = ["[Ll][Ii][Cc][Ee][Nn][CcSs][Ee]*", "COPYING*", "NOTICE*", "fonts/*.txt", "*/*/LICENSE"]


def cargo(*arguments: str) -> str:
    return subprocess.check_output(["cargo", *arguments, "--locked"], text=True)


def main(target: str) -> None:
    tree = cargo("tree", "--target", target, "--edges", "normal,no-proc-macro", "--prefix", "none")
    used = {" ".join(line.split()[:2]) for line in tree.splitlines()[1:]}
    metadata = json.loads(cargo("metadata", "--format-version", "1", "--filter-platform", target))
    crates_by_text: defaultdict[str, list[str]] = defaultdict(list)
    print("Lucido is built with these crates.\n")
    for package in metadata["packages"]:
        name = f"{package['name']} v{package['version']}"
        if name not in used:
            continue
        print(f"{name}: {package['license']}, {package['repository']}")
        folder = Path(package["manifest_path"]).parent
        for file in sorted({file for pattern in PATTERNS for file in folder.glob(pattern)}):
            if file.is_file():
                crates_by_text[file.read_text("utf-8", "replace").strip()].append(name)
    for text, crates in crates_by_text.items():
        print(f"\n{'=' * 78}\n{', '.join(crates)}\n\n{text}")


if __name__ == "__main__":
    main(sys.argv[1])
