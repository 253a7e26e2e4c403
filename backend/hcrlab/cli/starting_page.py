"""What stands before the app while it loads: a page that says so. Every other request waits its turn."""

import asyncio
from html import escape

from starlette.requests import HTTPConnection
from starlette.responses import HTMLResponse, JSONResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send

from hcrlab.access.headers import HEADERS, language_of
from hcrlab.access.origins import require_this_computer
from hcrlab.errors import HcrlabError
from hcrlab.language import current_language, tr
from hcrlab.language_choice import in_language

NEVER_KEPT = HEADERS | {"Cache-Control": "no-store"}
PAGE = """<!doctype html>
<html lang="{language}">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>hcrlab</title>
<link rel="icon" href="data:,">
<style>
  main {{ max-width: 30rem; margin: 25vh auto 0; padding: 0 1.5rem; font: 1.1rem/1.5 system-ui, sans-serif }}
  h1 {{ font-size: 1.6rem; line-height: 1.2 }}
  progress {{ width: 100% }}
</style>
<main aria-live="polite">
  <div id="starting">
    <h1 id="heading">{starting}</h1>
    <progress aria-labelledby="heading"></progress>
    <p>{why}</p>
    <p>{then}</p>
  </div>
  <div id="stopped" hidden><h1>{stopped}</h1><p>{where}</p></div>
</main>
<script type="module" src="/starting.js"></script>
</html>
"""
# The health check is answered once the app is ready. A reload keeps all of the address, with what follows its #.
SCRIPT = """while (!(await fetch("/api/v1/health").catch(() => null))?.ok) {
  document.getElementById("starting").hidden = true;
  document.getElementById("stopped").hidden = false;
  await new Promise((done) => setTimeout(done, 1000));
}
location.reload();
"""


class StartingPage:
    """Requests wait until `over` is set. They then go to `app`, or are refused if there is none."""

    def __init__(self, with_accounts: bool) -> None:
        self.with_accounts, self.over = with_accounts, asyncio.Event()
        self.app: ASGIApp | None = None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if answer := self._own_answer(scope):
            return await answer(scope, receive, send)
        if scope["type"] != "lifespan":
            await self.over.wait()
        app = self.app or JSONResponse({"detail": "The server is stopping.", "field": None}, 503, NEVER_KEPT)
        return await app(scope, receive, send)

    def _own_answer(self, scope: Scope) -> Response | None:
        # A page that was sent at the last moment asks for its script when the app is there.
        paths = ("/starting.js",) if self.over.is_set() else ("/starting.js", "/")
        if scope.get("method") != "GET" or scope["path"] not in paths:
            return None
        request = HTTPConnection(scope)
        try:
            if not self.with_accounts:
                require_this_computer(request)
            if scope["path"] != "/":
                return Response(SCRIPT, headers=NEVER_KEPT, media_type="text/javascript")
            with in_language(language_of(request)):
                return HTMLResponse(_page(), headers=NEVER_KEPT)
        except HcrlabError:  # what to say to that is the app's business
            return None


def _page() -> str:
    words = {
        "language": current_language(),
        "starting": tr("hcrlab is starting"),
        "why": tr("It is preparing the simulations. That takes a few seconds, and longer the first time."),
        "then": tr("The dashboard will open here by itself."),
        "stopped": tr("hcrlab has stopped"),
        "where": tr("Look in the window where it was started. This page will carry on once it is started again."),
    }
    return PAGE.format_map({name: escape(text) for name, text in words.items()})
