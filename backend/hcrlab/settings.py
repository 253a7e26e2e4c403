"""Settings, from HCRLAB_* environment variables."""

import re
from pathlib import Path
from typing import Annotated
from urllib.parse import parse_qs

from platformdirs import user_data_path
from pydantic import AfterValidator, Field, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from hcrlab.errors import InputError, from_validation

ORIGIN = r"^https?://[\w.:\[\]-]+$"
CERTIFICATE_CHECKS = {"required", "optional", "none", "CERT_REQUIRED", "CERT_OPTIONAL", "CERT_NONE"}


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="HCRLAB_", env_ignore_empty=True)

    data_dir: Path = Field(default_factory=lambda: user_data_path("hcrlab", appauthor=False))
    database_url: str | None = None
    broker_url: str | None = None
    public_url: Annotated[str, AfterValidator(lambda url: url.rstrip("/"))] | None = None  # as others reach it
    in_container: bool = False  # so the addresses of its own network are of no use to a phone
    accounts: bool = False  # `hcrlab serve` turns it on with --share, and on any address but loopback
    processes: int | None = Field(None, ge=1, le=256)  # of the embedded runner; by default one for each core
    batch_size: int = Field(1_000_000, ge=1)  # in replicate-years of the smallest model


def read_settings() -> Settings:
    try:
        settings = Settings()
    except ValidationError as error:
        problem = from_validation(error.errors())
        raise InputError(f"HCRLAB_{problem.field.upper()}", problem.problem) from None
    if settings.broker_url and not settings.broker_url.startswith(("redis://", "rediss://")):
        raise InputError("HCRLAB_BROKER_URL", "must be redis://HOST:PORT/NUMBER")
    checks = parse_qs((settings.broker_url or "").partition("?")[2]).get("ssl_cert_reqs", [])
    if not CERTIFICATE_CHECKS.issuperset(checks):  # kombu would take any other word for "none"
        raise InputError("HCRLAB_BROKER_URL", "its ssl_cert_reqs must be required or none")
    if settings.public_url and not re.fullmatch(ORIGIN, settings.public_url):
        raise InputError("HCRLAB_PUBLIC_URL", "must be http://HOST:PORT or https://HOST, with no path")
    if settings.broker_url and not settings.database_url:
        raise InputError("HCRLAB_DATABASE_URL", "must be set with HCRLAB_BROKER_URL, so that workers find the jobs")
    return settings
