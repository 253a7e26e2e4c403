"""The pages' own words, in the language of the request."""

from fastapi import APIRouter
from pydantic import BaseModel, Field

from hcrlab.language import LANGUAGES, current_language, locale, page_messages
from hcrlab.language_choice import in_language

router = APIRouter(tags=["messages"])


class Messages(BaseModel):
    language: str
    languages: dict[str, str] = Field(description="Each one's code, with its own name for itself")
    messages: dict[str, str] = Field(description="Each English message of the pages, with its translation")


@router.get("/messages")
def read_messages() -> Messages:
    """Every route answers in the language of `?language=`, or else of the Accept-Language header."""
    names = {}
    for code in LANGUAGES:
        with in_language(code):
            names[code] = (locale().get_language_name() or code).capitalize()
    return Messages(language=current_language(), languages=names, messages=page_messages())
