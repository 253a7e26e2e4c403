"""Whether the server is up. It starts to answer only once its kernels are loaded."""

from fastapi import APIRouter
from pydantic import BaseModel

from hcrlab.version import __version__

router = APIRouter(tags=["health"])


class Health(BaseModel):
    status: str
    version: str


@router.get("/health")
async def health() -> Health:
    """200 once the server can answer a live evaluation."""
    return Health(status="ok", version=__version__)
