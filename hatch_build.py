"""Builds the pages into the wheel, with a Node.js from PyPI, and adds the bundled fisheries and the manual."""

import subprocess
import sys
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class BuildPages(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        for arguments in (["ci", "--no-audit", "--no-fund"], ["run", "build"]):
            subprocess.run([sys.executable, root / "frontend" / "npm.py", *arguments], check=True)
        if version != "editable":
            build_data["force_include"][str(root / "seeds")] = "hcrlab/seeds"
            for name in ("README.md", "LICENSE", "docs"):
                build_data["force_include"][str(root / name)] = f"hcrlab/manual/{name}"
