"""The headers that every answer carries, and the language that a request asks for."""

from starlette.requests import HTTPConnection

from hcrlab.language import LANGUAGES

# Plotly sets styles inline, and draws an image from a blob when it saves one.
POLICY = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; object-src 'none'; "
    "base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)
HEADERS = {"Content-Security-Policy": POLICY, "X-Content-Type-Options": "nosniff", "Referrer-Policy": "same-origin"}


def language_of(request: HTTPConnection) -> str | None:
    """A link cannot set a header, so it says `?language=`. The header's languages are taken in the order given."""
    wanted = [
        entry.partition(";")[0].strip()[:2].lower() for entry in request.headers.get("accept-language", "").split(",")
    ]
    return request.query_params.get("language") or next((code for code in wanted if code in LANGUAGES), None)
