"""The pages that `make reference` writes."""

import re
import tomllib

import jsonschema
import pytest

import hcrlab
from hcrlab.docstrings import field_docstrings
from hcrlab.fishery.assumptions import Assumptions
from hcrlab.fishery.model import Index
from hcrlab.fishery.schema import FisheryFile, fishery_schema, meanings, sections_in
from hcrlab.rules import families
from scripts.reference import PAGES
from scripts.reference.markdown import UndescribedError
from tests.support import ROOT

WRITTEN = {name: (ROOT / "docs" / name).read_text("utf-8") for name in PAGES}
EXAMPLES = re.findall(r"```toml\n(.*?)```", WRITTEN["fishery-keys.md"], re.DOTALL)


def rows(page, heading):
    """The cells after the key, by key, of the table under a heading."""
    section = WRITTEN[page].split(f"# {heading}\n")[1].split("\n#")[0]
    return {key: rest.split(" | ") for key, rest in re.findall(r"^\| `(.*?)` \| (.*) \|$", section, re.MULTILINE)}


@pytest.mark.parametrize("name", PAGES)
def test_the_page_is_current(name):
    is_current = PAGES[name]() == WRITTEN[name]  # a comparison of such long texts would take minutes to explain
    assert is_current, "Run `make reference`"


def test_every_key_has_a_meaning_that_the_page_gives():
    sections = set(sections_in(FisheryFile)) - {Assumptions}
    every = [(section.__name__, key, words) for section in sections for key, words in meanings(section).items()]
    assert len(every) > 250
    page = WRITTEN["fishery-keys.md"]
    lacking = [
        (name, key) for name, key, words in every if not words or re.split(" Unit:| Default:", words)[0] not in page
    ]
    assert lacking == []


def test_the_schema_has_the_meanings():
    schema = fishery_schema()
    for section in ("Biology", "BiologyOverride"):
        assert schema["$defs"][section]["properties"]["mass"]["description"].endswith("Unit: kg.")
    assert [key for key, about in schema["properties"].items() if not about.get("description")] == []


def test_a_row_has_its_unit_range_default_and_what_it_varies_by():
    biology, recruitment = rows("fishery-keys.md", "`[biology]`"), rows("fishery-keys.md", "`[recruitment]`")
    everything = "age, stock, sex, area, morph, season, year"
    assert biology["natural_mortality"][1:] == ["per year; above 0, at most 5", "required", everything]
    assert recruitment["multiplier"][1:] == ["0 to 1000", "`1`", "stock, year"]
    assert rows("rule-parameters.md", "`constant`")["tac"][1:] == ["t", "from the fishery", "0 to 1e9"]
    assert rows("rule-parameters.md", "`rb`")["max_decrease"][1:] == ["fraction", "`0.3`", "0 to 1"]


def test_a_key_or_an_argument_with_no_description_stops_the_page(monkeypatch):
    def without_lag(section):
        return {key: words for key, words in field_docstrings(section).items() if (section, key) != (Index, "lag")}

    monkeypatch.setattr("hcrlab.fishery.schema.field_docstrings", without_lag)
    with pytest.raises(UndescribedError, match=r"indices\.NAME\.lag"):
        PAGES["fishery-keys.md"]()
    monkeypatch.setattr(hcrlab, "load", undescribed)
    with pytest.raises(UndescribedError, match="undescribed must explain fishery"):
        PAGES["python-api.md"]()


def undescribed(fishery):
    """It says nothing of its argument."""


def test_every_public_name_and_every_parameter_is_listed():
    assert [name for name in hcrlab.__all__ if f"`hcrlab.{name}`" not in WRITTEN["python-api.md"]] == []
    shared = rows("rule-parameters.md", "Every rule")
    for name, family in families().items():
        listed = {key.partition(".")[0] for key in shared | rows("rule-parameters.md", f"`{name}`")}
        assert listed == family.model_fields.keys(), name
    assumptions = {key.partition(".")[0] for key in rows("rule-parameters.md", "Assumptions")}
    assert assumptions == Assumptions.model_fields.keys()


def test_the_examples_of_the_sections_make_one_fishery(tmp_path):
    text = "\n".join(block for block in EXAMPLES if not block.startswith("[production]"))
    jsonschema.validate(tomllib.loads(text), fishery_schema())
    (tmp_path / "fishery.toml").write_text(text)
    history = [f"{year};400;1,{year % 3};{50 + year % 4}" for year in range(2015, 2025)]
    (tmp_path / "history.csv").write_text("\n".join(["year;catch_trawl;cpue;young", *history]))
    fishery = hcrlab.load(tmp_path)
    assert list(fishery.models) == ["base", "long-lived", "poor-years"]
    assert fishery.history.indices["cpue"][0] == 1.2


def test_the_example_of_production_runs():
    (block,) = (block for block in EXAMPLES if block.startswith("[production]"))
    whole = tomllib.loads("\n".join(EXAMPLES))
    definition = {key: whole[key] for key in ("format", "name", "title", "start", "management", "reference_points")}
    definition |= tomllib.loads(block) | {"fleets": {"trawl": {"label": "Trawl", "share": 1}}}
    definition |= {"oms": {"base": {"label": "Base"}}, "presets": {"trend": {"label": "Flat", "family": "constant"}}}
    fishery = hcrlab.Fishery(definition, {"year": list(range(2015, 2025)), "catch_trawl": [400] * 10})
    assert hcrlab.evaluate(fishery, replicates=2, years=3).series("catch") == pytest.approx(400)
