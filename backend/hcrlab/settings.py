"""Settings, from HCRLAB_* environment variables."""

from pathlib import Path

from platformdirs import user_data_path
from pydantic import Field, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from hcrlab.errors import InputError, from_validation


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="HCRLAB_", env_ignore_empty=True)

    data_dir: Path = Field(default_factory=lambda: user_data_path("hcrlab", appauthor=False))
    database_url: str | None = None
    broker_url: str | None = None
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
    if settings.broker_url and not settings.database_url:
        raise InputError("HCRLAB_DATABASE_URL", "must be set with HCRLAB_BROKER_URL, so that workers find the jobs")
    return settings
