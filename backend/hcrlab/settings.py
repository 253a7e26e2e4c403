"""Settings, from HCRLAB_* environment variables."""

from pathlib import Path

from platformdirs import user_data_path
from pydantic import Field
from pydantic_settings import BaseSettings, SettingsConfigDict


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="HCRLAB_", env_ignore_empty=True)

    data_dir: Path = Field(default_factory=lambda: user_data_path("hcrlab", appauthor=False))
    database_url: str | None = None
