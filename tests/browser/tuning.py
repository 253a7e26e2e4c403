"""What a user does on Tune."""

from contextlib import contextmanager

from playwright.sync_api import expect

PUSH = "Push each year's TAC"


def open_tune(page, query="", cloud=False):
    """With `cloud`, once the whole of it is drawn."""
    if not cloud:
        page.goto(f"/{query}")
        expect(page.locator(".finding h1")).to_be_visible()
        return
    with page.expect_response(lambda got: got.url.endswith("/cloud") and got.json()["done"], timeout=180_000) as made:
        page.goto(f"/{query}")
    dots = "document.querySelector('.tradeoff .plot')?.data?.flatMap((own) => own.meta?.keys ? own.x : []).length"
    page.wait_for_function(
        f"() => {dots} === {made.value.json()['size']} && document.querySelector('.worms .main-svg')"
    )


def catch_card(page):
    return page.locator(".finding [data-statistic=catch_mean] strong")


def type_into(page, label, text):
    box = page.get_by_label(f"{label}, as a number", exact=True)
    box.fill(text)
    box.press("Enter")


@contextmanager
def dragging(page, name, share):
    """Holds a slider that share of the way along its track."""
    slider = page.get_by_role("slider", name=name, exact=True)
    box = slider.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    page.mouse.down()
    page.mouse.move(box["x"] + share * box["width"], box["y"] + box["height"] / 2, steps=4)
    yield slider
    page.mouse.up()


def unfold(page, title):
    if (closed := page.locator("details:not([open]) > summary", has_text="More settings")).count():
        closed.click()
    page.locator("summary", has_text=title).click()


def choose(page, menu, entry):
    page.get_by_role("button", name=menu, exact=True).click()
    page.get_by_role("button", name=entry).click()


def downloaded(page, menu, entry):
    with page.expect_download() as download:
        choose(page, menu, entry)
    return download.value.path().read_bytes()
