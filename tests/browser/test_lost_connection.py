"""Requests that are never answered and never fail, as on a connection that a sleeping phone has lost."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.pages import axe_faults

API = "/api/v1"


@pytest.fixture
def room(page):
    """The address of a meeting's API, with the page seated in it and showing its one rule."""
    body = {"fishery": "trl", "title": "RAG", "replicates": 5, "sectors": ["TIB"], "shortlist": [{"rule": "rhcr7"}]}
    address = f"{API}/meetings/{page.request.post(f'{API}/meetings', data=body).json()['id']}"
    page.request.put(f"{address}/agenda", data={"step": "vote"})
    page.goto(f"/?join={page.request.get(address).json()['code']}")
    page.get_by_label("Your name").fill("Phone")
    page.get_by_role("radio", name="TIB").check()
    page.get_by_role("button", name="Join").click()
    expect(page.get_by_role("button", name="Accept")).to_be_visible()
    yield address
    page.context.clear_cookies()


def swallow_one(page, pattern):
    lost = []
    page.route(pattern, lambda route: route.continue_() if lost else lost.append(route.request))
    return lost


def test_a_lost_vote_shows_as_unconfirmed_is_sent_again_and_cannot_come_back(page, room):
    lost, card = swallow_one(page, "**/votes/*"), page.get_by_role("article")
    accept = card.get_by_role("button", name="Accept")
    accept.click()
    expect(card.get_by_role("status")).to_have_text("Sending. Not confirmed yet")
    expect(accept).to_have_attribute("aria-pressed", "mixed")
    assert page.request.get(room).json()["me"]["approved"] == []

    expect(card.get_by_role("status")).to_have_text("Counted")
    expect(accept).to_have_attribute("aria-pressed", "true")
    assert len(page.request.get(room).json()["me"]["approved"]) == 1
    assert axe_faults(page) == []

    card.get_by_role("button", name="No answer").click()
    expect(card.get_by_role("button", name="No answer")).to_have_attribute("aria-pressed", "true")
    assert page.request.put(lost[0].url, data=lost[0].post_data_json).status == 409
    assert page.request.get(room).json()["me"]["approved"] == []


def test_a_change_of_mind_stands_when_the_lost_vote_arrives_just_before_it(page, room):
    lost, card = [], page.get_by_role("article")

    def deliver_late(route):
        lost.append(route.request)
        if len(lost) == 2:
            assert page.request.put(lost[0].url, data=lost[0].post_data_json).status == 200
        if len(lost) > 1:
            route.continue_()

    page.route("**/votes/*", deliver_late)
    card.get_by_role("button", name="Accept").click()
    expect(card.get_by_role("status")).to_contain_text("Sending")
    card.get_by_role("button", name="Reject").click()
    expect(card.get_by_role("button", name="Reject")).to_have_attribute("aria-pressed", "mixed")
    expect(card.get_by_role("status")).to_have_text("Counted")
    assert [sent.post_data_json["vote"] for sent in lost] == ["accept", "reject", "reject"]
    me = page.request.get(room).json()["me"]
    assert (len(me["approved"]), len(me["rejected"])) == (0, 1)


def test_tuning_goes_on_after_a_request_is_lost(browser, server):
    with browser.new_context(base_url=server.url) as context:
        page = context.new_page()
        page.clock.install()
        swallow_one(page, "**/evaluate")
        with page.expect_request("**/evaluate"):
            page.goto("/")
        page.wait_for_function("window.Plotly")
        page.clock.fast_forward("02:01")
        expect(page.locator("[data-statistic=catch_mean] strong")).to_have_text(re.compile(r"\d"))
