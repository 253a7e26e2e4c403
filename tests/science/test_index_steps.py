"""Steps and plateaus on an index."""

import numpy as np
import pytest

import hcrlab
from hcrlab import InputError
from hcrlab.engine.loop import project
from hcrlab.engine.scenario import scenario_for
from hcrlab.engine.spec import SimulationSpec
from hcrlab.rules.constraints import decide
from hcrlab.rules.description import describe
from tests.support import observations

STEPS = [[0, 0], [0.5, 0.4], [1.15, 1], [2, 1]]


def stepped(fishery, **changes):
    own = {"weights": {"cpue_tvh": 1}, "recent_years": 1, "index_from": 2013, "index_to": 2013, "steps": STEPS}
    return fishery.rule("index-steps", **own | changes)


@pytest.mark.parametrize(
    ("index", "changes", "amount"),
    [
        (3.44, {"tac": 500}, 200),
        (3.45, {"tac": 500}, 500),  # on the edge, which 3.45 / 3 may miss by a bit
        (99, {"tac": 500, "multiplier": 0.5}, 250),
        (1.4, {"max_decrease": 0.1, "min_tac": 50}, 0),
        (np.nan, {}, 100),
        (0.75, {"tac": 500, "between": "lines"}, 100),
        (1.2, {"levels": "units", "base": "tonnes", "steps": "0: 10, 1.2: 70"}, 70),
        (2, {"base": "effort"}, 0.4),
    ],
)
def test_the_level_picks_its_step(trl, index, changes, amount):
    decision = decide(stepped(trl, **changes), observations(trl, [100, 100], cpue_tvh=[3, index]))
    assert decision.amount[0] == pytest.approx(amount)


@pytest.mark.parametrize(
    "steps", ["", "0: 1; 0: 2", "1: 1", "0: -1", "0: nan", "0: 1; 0,5: 2", [[0, 1, 2]], [0, 1], None]
)
def test_a_table_that_cannot_be_is_refused(trl, steps):
    with pytest.raises(InputError, match=r"^steps: "):
        stepped(trl, steps=steps)


def test_steps_of_effort_set_no_tac_and_take_only_their_own_values(trl):
    rule = stepped(trl, base="effort", steps="0: 0.5; 1: 1.2")
    effort = project(scenario_for(SimulationSpec.of(trl, replicates=10, years=8)), rule).record.effort[-7:]
    assert set(np.unique(effort)) == {0.5, 1.2}
    assert "The effort limit is 50% from 0% and 120% from 100%." in describe(rule, trl.context)


@pytest.mark.parametrize(("levels", "warned"), [("units", True), ("relative", False)])
def test_levels_in_the_units_of_an_index_with_no_real_values_bring_a_warning(trl, levels, warned):
    warnings = hcrlab.evaluate(trl, stepped(trl, levels=levels), replicates=2, years=3).warnings
    assert any("only simulated here" in said for said in warnings) == warned


def test_the_diagram_has_an_upright_riser_at_each_edge(trl):
    sketch = stepped(trl, tac=500).sketch()
    rises = np.flatnonzero(np.diff(sketch.y))
    assert sketch.x[rises] == pytest.approx([50, 115])
    assert sketch.x[rises + 1] == pytest.approx([50, 115])
    assert sketch.y[rises + 1] == pytest.approx([200, 500])
