"""Print each dependency in pyproject.toml, pinned to the lowest version that it declares."""

import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text("utf-8"))
for requirement in project["project"]["dependencies"]:
    if ">=" not in requirement:
        raise SystemExit(f"{requirement} declares no lowest version")
    print(requirement.replace(">=", "=="))
