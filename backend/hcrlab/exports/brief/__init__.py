"""Two pages that a manager can table: what they say, how much of it fits, and the two formats."""

from hcrlab.exports.brief.docx import to_word_brief
from hcrlab.exports.brief.html import to_web_brief

__all__ = ["to_web_brief", "to_word_brief"]
