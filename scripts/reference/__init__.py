"""The reference pages of the manual, which are written from the code: `python -m scripts.reference`."""

import json
from collections.abc import Callable

from hcrlab.fishery.schema import fishery_schema
from scripts.reference import fishery_keys, python_api, rule_parameters

PAGES: dict[str, Callable[[], str]] = {
    "fishery-keys.md": fishery_keys.page,
    "python-api.md": python_api.page,
    "rule-parameters.md": rule_parameters.page,
    "fishery.schema.json": lambda: json.dumps(fishery_schema(), indent=1) + "\n",
}
