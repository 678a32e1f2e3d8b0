"""Sentences that run on with no space after the stop, as in `noche.En`.

A crawler makes them when it joins paragraphs. Addresses and names such as `ASP.NET` look alike.
"""

import re

import regex

from smtmine.text.abbreviations import Abbreviations

_MAYBE = re.compile(r"[.!?…](?=\S)")  # a quick first look
# A straight quotation mark between the two sentences may belong to either.
_RUN_ON = regex.compile(
    r"""[.!?…](?P<closers>[”’»)\]]*+)(?P<quote>["']?+)"""
    r"""(?=(?P<openers>« (?=[^«»]{1,999} »)|["“‘„«(]*+(?:[¿¡] ?)?|[—–] ?|- )"""
    r"""(?P<next>\p{Lu}[\pL\pM]*+|\d++(?= \p{Ll})))"""
)
_LONG_QUOTATION = 1000  # characters
_QUOTATION = regex.compile(rf"""(["'])(?:(?!\1).|\b'\b){{1,{_LONG_QUOTATION}}}+\1""")
_OPENING = regex.compile(r"""(?<![^\s(:])["']""")
_CLOSING = regex.compile(r"""(?<=\S)["'](?=[\s.,;:)]|$)""")
_WORD_BEFORE = regex.compile(r"(?r)[\pL\pM\d]*")
_CHUNK_BEFORE = regex.compile(r"(?r)\S{0,200}")
_ADDRESS = regex.compile(r"://|www\.|@|\w[/\\]\w+[/\\]")
_ENDING = regex.compile(r"(?i)com|org|net|gov|edu|info|io|html?|php|aspx?|pdf|docx?|jpg|js|exe|txt")
_NAME_GOES_ON = regex.compile(r"[@/\\_(=]|\.\p{Ll}{2}")
_SHORT = 4  # letters; most of the words that open sentences have no more


def missing_spaces(text: str, lang: str, learned: Abbreviations) -> list[int]:
    """The places after a stop where a space seems to be lost, in order.

    Whether a sentence ends there is then decided as if the space were present. A stop between two
    names is doubtful, and counts only if the text has a sure case too.
    """
    sure: list[int] = []
    doubtful: list[int] = []
    opened = -1  # the place of the last such mark that opened a quotation
    for mark in _MAYBE.finditer(text):
        if not (stop := _RUN_ON.match(text, mark.start())):
            continue
        last = _WORD_BEFORE.match(text, max(stop.start() - 40, 0), stop.start())
        word, following = last[0] if last else "", stop["next"]
        if _is_in_address(text, stop, word):
            continue
        place = stop.end()
        if stop["quote"] and _opens_quotation(text, place - 1, opened):
            opened = place = place - 1
        if following.isdigit():
            if word.islower() and word.isalpha() and len(word) >= _SHORT:
                doubtful.append(place)
        elif stop["closers"] or stop["quote"] or stop["openers"][:1] in tuple("¿¡“«"):
            sure.append(place)
        elif stop[0] == "." and _is_abbreviated(word, stop, lang, learned):
            continue
        elif (word.islower() and not stop["openers"]) or _opens_sentence(following, learned):
            sure.append(place)
        else:
            doubtful.append(place)
    return sorted(sure + doubtful) if sure else []


def _is_in_address(text: str, stop: regex.Match[str], word: str) -> bool:
    """An address may end a sentence, as in `example.org.The`, but no stop within it does."""
    if _ENDING.fullmatch(stop["next"]) or _NAME_GOES_ON.match(text, stop.end("next")):
        return True
    chunk = _CHUNK_BEFORE.match(text, 0, stop.start())
    if chunk and _ADDRESS.search(f"{chunk[0]}."):
        return not (_ENDING.fullmatch(word) and stop[0][0] == ".")
    is_dotted = bool(chunk) and chunk[0].endswith(f".{word}") and chunk[0].islower()
    return is_dotted and len(word) > 2 and not _ENDING.fullmatch(word)  # `java.lang.String`


def _opens_quotation(text: str, place: int, opened: int) -> bool:
    """Judged by the marks before and after it, since counting fails once one has no partner."""
    mark = text[place]
    if text[place + 1] in f"{mark}“«":
        return False
    after = _QUOTATION.match(text, place)
    if after and _CLOSING.match(text, after.end() - 1):
        return True
    before = text.rfind(mark, max(place - _LONG_QUOTATION, 0), place)
    return before < 0 or not (before == opened or _OPENING.match(text, before))


def _is_abbreviated(word: str, stop: regex.Match[str], lang: str, learned: Abbreviations) -> bool:
    """As in `J.K.Rowling`, `Ph.D` and `ul.Długa`."""
    following = stop["next"]
    is_word = word.islower() and len(word) > 1 and stop.string.startswith(" ", stop.end("next"))
    if len(following) == 1 and len(word) < _SHORT and word[:1].isalpha() and not is_word:
        return True
    is_initial = len(word) == 1 and word.isalpha()
    return (is_initial or learned.has(word, lang)) and following not in learned.openers


def _opens_sentence(word: str, learned: Abbreviations) -> bool:
    return word in learned.openers or (1 < len(word) < _SHORT and word.istitle())
