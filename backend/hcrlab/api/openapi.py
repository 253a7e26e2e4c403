"""Prints the OpenAPI document, from which the frontend's types are generated."""

import json

from sqlalchemy import create_engine

from hcrlab.api import create_app
from hcrlab.store import Store

if __name__ == "__main__":
    print(json.dumps(create_app(Store(create_engine("sqlite://"))).openapi()))
