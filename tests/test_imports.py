"""What the tests themselves may import. import-linter holds the same for the source."""

import ast

import pytest

from tests.support import ROOT


def improper_imports(source):
    """The dotted names that lead into a test module or a conftest, or that are private."""
    names = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            names += [".".join(filter(None, (node.module, alias.name))) for alias in node.names]

    def improper(part):
        return part == "conftest" or part.startswith("test_") or (part.startswith("_") and not part.endswith("__"))

    return [name for name in names if any(map(improper, name.split(".")))]


@pytest.mark.parametrize(
    "line",
    [
        "from tests.web.test_jobs import submit",
        "from tests.web import test_jobs",
        "from . import conftest",
        "import tests.jobs.conftest",
        "def late(): from hcrlab.errors import _together",
    ],
)
def test_an_improper_import_is_seen_however_it_is_written(line):
    assert len(improper_imports(line)) == 1


def test_no_test_imports_a_test_module_a_conftest_or_a_private_name():
    """What several tests need goes in a fixture, or in a plainly named module beside them."""
    paths = sorted((ROOT / "tests").rglob("*.py"))
    improper = [(path.name, name) for path in paths for name in improper_imports(path.read_text("utf-8"))]
    assert improper == []
