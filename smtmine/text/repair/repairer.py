"""All the repairs, in their order. Clean text comes back as it is."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence

from smtmine.text.repair import KINDS, markup
from smtmine.text.repair.edits import Edit, Shifts, edited
from smtmine.text.repair.footnotes import find_footnote_marks
from smtmine.text.repair.markdown import is_markdown, markdown_passes
from smtmine.text.repair.mojibake import SIGN_CHARACTERS, SIGN_CONTEXT, find_mojibake
from smtmine.text.repair.wrapping import Spellings, find_wraps, wrapping_widths

_TAGS, _ENTITIES, _MOJIBAKE, _LIGATURES, _WRAPS, _HYPHENS, _FOOTNOTES, _MARKDOWN = KINDS

# Latin and Armenian ligatures, and the joined shapes of Arabic letters, as PDFs hold them.
_JOINED = "\ufb00-\ufb06\ufb13-\ufb17\ufb50-\ufbb1\ufbd3-\ufbff\ufe80-\ufefc"
_LIGATURE = re.compile(f"[{_JOINED}]")
_DAMAGE = re.compile(f"[{_JOINED}{SIGN_CHARACTERS}](?:(?<=[{_JOINED}])|{SIGN_CONTEXT})")
_LINE_END = re.compile(r"[\t\n\r]")
_MOJIBAKE_LAYERS = 3


class Repaired:
    """A text, and the edits that have made it so."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.has_blocks = False  # whether tags say where its lines end
        self._length = len(text)
        self._passes: list[Sequence[Edit]] = []

    def edit(self, edits: Sequence[Edit]) -> int:
        if edits:
            self.text = edited(self.text, edits)
            self._passes.append(edits)
        return len(edits)

    def shifts(self) -> Shifts:
        return Shifts.of(self._length, self._passes)


class Repairer:
    """Repairs the texts of one input, in their order, and counts each kind of repair.

    Moses' escapes stay where a text is `tokenized`, or looks so. Where it could be either, as in
    `Tom &amp; Jerry`, it is taken to be like the last text that was clear.
    """

    def __init__(self, tokenized: bool = False) -> None:
        self.counts: Counter[str] = Counter()
        self._tokenized = tokenized
        self._escaped = True

    def documents(self, texts: Sequence[str], wrapped: bool | None = None) -> list[Repaired]:
        """Unless `wrapped` says, they show together whether their lines are wrapped."""
        repaired = [self._characters(text, "\n") for text in texts]
        if not self._tokenized:
            self._remove_markdown(repaired, joins_lines=wrapped is not False)
        plain = [] if wrapped is False else [each for each in repaired if not each.has_blocks]
        widths = wrapping_widths([each.text for each in plain], forced=bool(wrapped))
        chosen = [(each, width) for each, width in zip(plain, widths, strict=True) if width]
        spellings = Spellings(each.text for each, _ in chosen)
        for each, width in chosen:
            edits = find_wraps(each.text, width, spellings)
            self.counts[_HYPHENS] += sum(not each.text[start].isspace() for start, _, _ in edits)
            self.counts[_WRAPS] += each.edit(edits)
        for each in () if self._tokenized else repaired:
            self.counts[_FOOTNOTES] += each.edit(find_footnote_marks(each.text))
        return repaired

    def line(self, text: str) -> Repaired:
        """One side of a pair, which stays on one line."""
        repaired = self._characters(text, " ")
        if repaired.text != text:  # an entity can spell a line feed
            repaired.edit([(*end.span(), " ") for end in _LINE_END.finditer(repaired.text)])
        return repaired

    def _characters(self, text: str, line_break: str) -> Repaired:
        repaired = Repaired(text)
        if not may_need_repair(text):
            return repaired
        had_tags = self._remove_tags(repaired, line_break)
        entities = markup.find_entities(repaired.text)
        if entities and (had_tags or not self._keeps_escapes(repaired.text)):
            self.counts[_ENTITIES] += repaired.edit(entities)
            if not had_tags:  # feeds escape whole paragraphs, tags and all
                self._remove_tags(repaired, line_break)
        for layer in range(_MOJIBAKE_LAYERS):
            if not (count := repaired.edit(find_mojibake(repaired.text))):
                break
            self.counts[_MOJIBAKE] += 0 if layer else count
        ligatures = _LIGATURE.finditer(repaired.text)
        edits = [(*each.span(), unicodedata.normalize("NFKC", each[0])) for each in ligatures]
        self.counts[_LIGATURES] += repaired.edit(edits)
        return repaired

    def _remove_markdown(self, texts: list[Repaired], joins_lines: bool) -> None:
        """Where most of the texts are Markdown, so are those that have no more than a list."""
        marked = [each for each in texts if is_markdown(each.text)]
        for each in texts if 2 * len(marked) > len(texts) else marked:
            for find_edits in markdown_passes(each.text, joins_lines):
                self.counts[_MARKDOWN] += each.edit(find_edits(each.text))

    def _remove_tags(self, repaired: Repaired, line_break: str) -> bool:
        if "<" not in repaired.text:
            return False
        tags = markup.find_tags(repaired.text, line_break)
        repaired.edit(tags.edits)
        repaired.has_blocks = tags.has_blocks
        self.counts[_TAGS] += tags.found
        return tags.found > 0

    def _keeps_escapes(self, text: str) -> bool:
        if self._tokenized:
            return markup.has_only_moses_escapes(text)
        if (escaped := markup.is_moses_escaped(text)) is not None:
            self._escaped = escaped
        return self._escaped


def may_need_repair(text: str) -> bool:
    """A quick look, which most clean text passes. It does not see wrapped lines."""
    if "<" in text or "&" in text:
        return True
    return not text.isascii() and _DAMAGE.search(text) is not None
