"""Keeping other web sites, and strangers behind a proxy, from passing for the person at this computer."""

import ipaddress
from urllib.parse import urlsplit

from starlette.requests import HTTPConnection

from hcrlab.errors import ForbiddenError

PROXY_HEADERS = ("forwarded", "via", "x-real-ip", "cf-connecting-ip", "true-client-ip")
SHARE = "To let others in, start it with `hcrlab serve --share`, which asks for accounts."


def is_loopback(host: str | None) -> bool:
    try:
        address = ipaddress.ip_address(host or "")
    except ValueError:
        return host == "localhost"
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback


def host_of(authority: str) -> str | None:
    try:
        parts = urlsplit(f"//{authority}")
    except ValueError:
        return None
    return None if parts.username is not None else parts.hostname


def require_this_computer(request: HTTPConnection) -> None:
    """The Host stops a site that points its own name at this computer. No browser speaks HTTP/1.0, but nginx does."""
    headers, peer = request.headers, request.client.host if request.client else ""
    proxied = any(name in PROXY_HEADERS or name.startswith("x-forwarded-") for name in headers)
    distant = (":" in peer or "." in peer) and not is_loopback(peer)
    if (
        proxied
        or distant
        or request.scope["http_version"] == "1.0"
        or not is_loopback(host_of(headers.get("host", "")))
    ):
        raise ForbiddenError(f"This hcrlab has no sign-in, so it answers only its own computer, directly. {SHARE}")


def require_own_page(request: HTTPConnection, with_accounts: bool) -> None:
    """A script sends neither header. A page cannot forge them."""
    headers = request.headers
    site, origin = headers.get("sec-fetch-site"), headers.get("origin")
    ours = [headers.get("host"), *([headers.get("x-forwarded-host")] if with_accounts else [])]
    vouched = with_accounts and site == "same-origin"  # a proxy may have changed the Host
    if site in ("cross-site", "same-site") or (
        origin is not None and origin.partition("://")[2] not in ours and not vouched
    ):
        raise ForbiddenError("This request comes from another web site, or through a proxy that drops the Host header.")
