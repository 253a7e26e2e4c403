"""The dashboard and the API's own documentation. Nothing is fetched from the internet."""

import mimetypes
from importlib.resources import files
from pathlib import Path

from fastapi import FastAPI, Response
from fastapi.responses import FileResponse, PlainTextResponse
from fastapi.staticfiles import StaticFiles

STATIC = Path(__file__).resolve().parents[1] / "static"
FRESH = {"Cache-Control": "no-cache"}
TYPES = {".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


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
    def plotly() -> Response:
        """The copy inside the Python package, so that the browser and the figures agree on a version."""
        script = files("plotly") / "package_data" / "plotly.min.js"
        return FileResponse(str(script), headers={"Cache-Control": "max-age=3600"})

    app.mount("/assets", StaticFiles(directory=STATIC / "assets", check_dir=False))
