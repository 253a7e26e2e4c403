"""The dashboard, the manual and the API's own documentation. Nothing is fetched from the internet."""

import gzip
import mimetypes
from functools import cache
from importlib.resources import files
from pathlib import Path

from fastapi import FastAPI, Request, Response
from fastapi.responses import FileResponse, PlainTextResponse
from fastapi.staticfiles import StaticFiles

from hcrlab.api import manual

STATIC = Path(__file__).resolve().parents[1] / "static"
PLOTLY = files("plotly") / "package_data" / "plotly.min.js"
FRESH = {"Cache-Control": "no-cache"}
TYPES = {".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


@cache
def _packed_plotly() -> bytes:
    """Once, and not for each phone in the room: it is 5 MB."""
    return gzip.compress(PLOTLY.read_bytes(), 6)


def install(app: FastAPI) -> None:
    # Python takes these from the Windows registry, where .js may be text/plain, which a browser will not run.
    for ending, media_type in TYPES.items():
        mimetypes.add_type(media_type, ending)

    def page(name: str) -> Response:
        if not (STATIC / name).is_file():
            return PlainTextResponse("The pages have not been built. Run `make install`.", 503)
        return FileResponse(STATIC / name, headers=FRESH)

    @app.get("/", include_in_schema=False)
    def dashboard() -> Response:
        return page("index.html")

    @app.get("/docs", include_in_schema=False)
    def docs() -> Response:
        return page("docs.html")

    @app.get("/plotly.min.js", include_in_schema=False)
    def plotly(request: Request) -> Response:
        """The copy inside the Python package, so that the browser and the figures agree on a version."""
        kept = {"Cache-Control": "max-age=3600"}
        if "gzip" not in request.headers.get("Accept-Encoding", ""):
            return FileResponse(str(PLOTLY), headers=kept)
        packed = {"Content-Encoding": "gzip", "Vary": "Accept-Encoding"}
        return Response(_packed_plotly(), headers=kept | packed, media_type=TYPES[".js"])

    app.include_router(manual.router)
    app.mount("/assets", StaticFiles(directory=STATIC / "assets", check_dir=False))
