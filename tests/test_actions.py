"""The table of actions, and the workbooks' layouts, agree with the code."""

import inspect
import pkgutil
from importlib import import_module

import pytest

from xlfish.actions import ACTIONS, METHODS
from xlfish.kit.running.workspace import Outcome, Workspace
from xlfish.sheets.assessment import layout as assessment
from xlfish.sheets.assessment.inputs.links import links_of

EACH_METHOD = pytest.mark.parametrize("method", METHODS.values(), ids=lambda method: method.name)
# These change no result: they label, pick what is charted or exported, or say how to rebuild.
IDLE = (
    "_source",
    "_keep_data",
    "_fbar_confirmed",
    "_workers",
    "_export_area",
    "survey_season",
    "_map_",
    "_key_year",
    "_figure_",
    "market_cell_",
    "_name",
    "_last_advice",
    "forecast_unit",
    "market_aged_among_measured",
)


@EACH_METHOD
def test_each_action_is_a_function_from_a_workspace_to_an_outcome(method):
    for action in (action for action in ACTIONS.values() if method.name in action.functions):
        signature = inspect.signature(action.function(method), eval_str=True)
        assert [one.annotation for one in signature.parameters.values()] == [Workspace]
        assert signature.return_annotation is Outcome
        assert action.function(method).__name__ in (action.name, "run_all", "rebuild")


@EACH_METHOD
def test_each_workbook_has_the_same_entries(method):
    found = pkgutil.iter_modules(import_module(f"xlfish.sheets.{method.name}").__path__)
    assert {one.name for one in found} == {"layout", "inputs", "results", "pages", "actions", "new", "example"}


@EACH_METHOD
def test_each_result_names_its_button_and_each_input_is_declared(method):
    record = method.record
    labels = {action.name: action.label for action in ACTIONS.values() if method.name in action.functions}
    for result in record.results:  # some come with another's action
        assert result.button in ([labels[result.action]] if result.action in labels else labels.values())
    inputs = [
        name for name in method.names if name.role == "input" and getattr(name, "table", None) not in record.watched
    ]
    assert [one.name for one in inputs if one not in record.watched and not any(map(one.name.__contains__, IDLE))] == []


@pytest.mark.parametrize("chain", assessment.CHAINS.values(), ids=assessment.CHAINS)
def test_the_feeds_are_those_of_the_links(chain):
    for record, feed in chain.feeds.items():
        links = [link for link in (*links_of(chain), *links_of(chain, by_age=False)) if link.taker == record.prefix]
        assert {one.name for one in feed.upstream} == {link.giver for link in links}
        # A link sets one cell in the table of surveys. The rest is the user's, and Import again must keep its edits.
        assert set(feed.fills) == {link.target for link in links} - {chain.stock.surveys}
    assert {record.prefix for record in chain.feeds} == {link.taker for link in links_of(chain)}


@EACH_METHOD
def test_no_name_is_declared_twice(method):
    spelt = [name.name for name in method.names]
    assert sorted(spelt) == sorted(set(spelt))
