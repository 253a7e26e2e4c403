"""Reading the words of a report."""

import html
import io
import re
import zipfile

import docx


def flat(text):
    return " ".join(text.split())


def opening(ending, content):
    """The first heading after the title and date, and all the words up to the first table."""
    if ending == "docx":
        paragraphs = [own.text for own in docx.Document(io.BytesIO(content)).paragraphs[2:]]
        return paragraphs[0], flat(" ".join(paragraphs))
    words = content.decode().partition("</h1>")[2].partition("<table")[0]
    return html.unescape(re.search("<h2>(.*?)</h2>", words)[1]), flat(html.unescape(re.sub("<.*?>", " ", words)))


def catch_in(verdict):
    return "Catch in a typical year: {value} t, {words} (baseline {baseline} t)".format(
        **verdict["changes"]["catch_mean"]
    )


def words_in(content):
    """Of a Word file or a page, in order."""
    if content.startswith(b"PK"):
        text = zipfile.ZipFile(io.BytesIO(content)).read("word/document.xml").decode().replace("</w:p>", " ")
        return flat(html.unescape(re.sub("<.*?>", "", text, flags=re.S)))
    text = content.decode().partition("<main>")[2].partition("</main>")[0]
    return flat(html.unescape(re.sub("<style>.*?</style>|<.*?>", " ", text, flags=re.S)))
