"""A document as its file spells it, and the names that its fields go by."""

from typing import NamedTuple

from smtmine.formats.files import StrPath

# As `table.field_name` spells them; an earlier name wins.
_ID_NAMES = ("id", "docid", "documentid", "articleid", "identifier", "uid", "uuid", "guid", "docno")
_DATE_NAMES = (
    *("date", "datepublish", "datepublished", "published", "publishedat", "publisheddate"),
    *("publishdate", "publicationdate", "pubdate", "datetime", "timestamp", "createdat"),
    *("created", "day", "fecha", "datum"),
)
_TEXT_NAMES = (
    *("text", "maintext", "body", "content", "contents", "fulltext", "bodytext", "articletext"),
    *("articlebody", "article", "document", "story", "paragraphs", "sentences", "sentence"),
    *("texto", "texte"),
)
FIELDS = (_ID_NAMES, _DATE_NAMES, _TEXT_NAMES)


class Record(NamedTuple):
    path: StrPath
    line: int | None
    id: str
    date: str
    text: str
    is_sentence: bool = False
