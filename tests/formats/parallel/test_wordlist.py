import pytest

from smtmine.formats.parallel.wordlist import read_wordlist
from smtmine.formats.run.lexicon import LexiconEntry, LexiconTable, read_lexicon, write_lexicon
from smtmine.runtime.errors import InputError

WORDS = [("niño", "boy"), ("año", "year")]


@pytest.fixture
def read(tmp_path):
    def run(content, langs=("es", "en")):
        (tmp_path / "words").write_text(content, "utf-8")
        return list(read_wordlist(tmp_path / "words", langs=langs))

    return run


@pytest.mark.parametrize(
    "content",
    [
        "niño\tboy\naño\tyear",
        "# a comment\nnin\u0303o\t boy\t0.9\n\na\u200bño\tyear\t0.8\n",
        "niño boy\naño year\n",
        "niño,boy\naño,year\n",
        '"niño";"boy"\n"año";"year"\n',
        "niño ||| boy\naño ||| year\n",
        "My words\n\nSource,Target\nniño,boy\naño,year\n",
        "en;es\nboy;niño\nyear;año\n",
        "English,Spanish\nboy,niño\nyear,año\n",
    ],
)
def test_every_form_gives_the_same_words(read, content):
    assert read(content) == WORDS


def test_entries_that_look_like_syntax(read):
    entries = [("#", "#"), ("es", "en"), ('"', '"'), (",", ","), ("sin embargo", "however")]
    assert read("".join(f"{src}\t{tgt}\n" for src, tgt in entries)) == entries


@pytest.mark.parametrize("content", ["a\tb\nalone\nc\td\n", "a b\nsin embargo however\nc d\n"])
def test_a_bad_line_is_named(read, content):
    with pytest.raises(InputError, match="words:2: "):
        read(content)


def test_our_own_lexicon(tmp_path):
    entries = [LexiconEntry(*pair, 0.5, 0.125, 1234567.5, True) for pair in [*WORDS, ('"', '"')]]
    write_lexicon(tmp_path / "lexicon.tsv", LexiconTable.of(entries))
    assert list(read_lexicon(tmp_path / "lexicon.tsv")) == entries
    assert list(read_wordlist(tmp_path / "lexicon.tsv")) == [entry[:2] for entry in entries]


def test_cedict(read):
    content = (
        "# header\n"
        "書 书 [shu1] /(bound form) a book; letter/CL:本[ben3]/to write sth/see 經|经[jing1]/\n"
        "巴黎 巴黎 [Ba1 li2] /Paris, a city/a long account of what this word means/\n"
    )
    entries = [(word, gloss) for word in "书書" for gloss in ("book", "letter", "write")]
    assert read(content, ("zh", "en")) == [*entries, ("巴黎", "Paris")]
    assert read(content, ("en", "zh-TW"))[0] == ("book", "书")


def test_real_lists(data):
    muse = list(read_wordlist(data / "formats" / "muse.es-en.txt"))
    assert (len(muse), muse[0]) == (2000, ("que", "that"))
    cedict = set(read_wordlist(data / "formats" / "cedict.u8"))
    assert {("上课", "attend class"), ("上課", "attend class"), ("一", "one")} <= cedict
    assert not any(mark in gloss for _, gloss in cedict for mark in "[]()|/")
