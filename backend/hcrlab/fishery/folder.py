"""Where the bundled fisheries' folders are, and the file that makes a folder a fishery."""

from pathlib import Path

DEFINITION = "fishery.toml"
_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries the seeds inside the package; a checkout has them at its top.
SEEDS = _PACKAGE / "seeds" if (_PACKAGE / "seeds").is_dir() else _PACKAGE.parents[1] / "seeds"


def bundled_names() -> list[str]:
    return sorted(path.parent.name for path in SEEDS.glob(f"*/{DEFINITION}"))
