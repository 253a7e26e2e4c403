"""The HTTP API and the dashboard's pages: a router per subject."""

from hcrlab.api.app import create_app

__all__ = ["create_app"]
