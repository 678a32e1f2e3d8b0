import html
import textwrap

import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtmine.formats.collections.collection import read_collection
from smtmine.text.repair.edits import Shifts, edited
from smtmine.text.repair.repairer import Repairer

STORY = (
    "The harbour authority closed the eastern pier on Monday after a well-known cargo ship struck "
    "it in thick fog. Nobody was hurt, the authority said, although the repairs to the pier could "
    "take several months and will cost the well-known port a great deal of its summer trade."
)
CHINESE = (
    "港务局周一关闭了东码头，因为一艘货船在浓雾中撞上了码头。港务局表示没有人受伤，但是修理工作可能需要几个月。"
    * 2
)


def repaired(text, **options):
    return Repairer(**options).documents([text])[0].text


def misread(text, code_page="sloppy-windows-1252"):
    import ftfy.bad_codecs  # noqa: F401

    return text.encode().decode(code_page)


@pytest.mark.parametrize(
    "text",
    [
        "a < b, and if a<b and c>d then x <y",
        "AT&T and R&D; see /?a=1&copy=2",
        "Write to <ana@example.org> or <https://example.org/>, then press <Enter>: <unk> <name>",
        "Milk\nEggs\nbrown bread\ntwo lemons\nA jar of honey\nsalt.",
        "it &apos;s a &quot; test &quot; for AT &amp; T &#124; &lt; b &gt; &#91; 1 &#93; .",
        "Tom &amp; Jerry",
        "« L’été\xa0» et «\xa0café\xa0», „Spaß“ und NÃO É… AMANHÃ À noite, IRMÃ",
        "Её ёлка, «СЁМГА» и «Р» — Ні, ДІЇ. Ça coûte ½ œuf. Ärger √2",
        "A headline that is about as long as the sentences below\n"
        "The first sentence is just about as long as all the others.\n"
        "Another headline that is about as long as these sentences\n"
        "The last sentence is also about as long as all the others.",
    ],
)
def test_clean_text_stays(text):
    repairer = Repairer()
    assert repairer.documents([text])[0].text == text
    assert not repairer.counts.total()


@pytest.mark.parametrize(
    ("given_text", "expected"),
    [
        ("Le&oacute;n &#8211; AT&amp;T &#x20AC;5 &#150;", "León – AT&T €5 –"),
        ("Le&amp;oacute;n &amp;amp; R&amp;D;", "León & R&D;"),
        ("Tom &amp; Jerry ran, and fell.", "Tom & Jerry ran, and fell."),
        ("<h1>Fog</h1><P class=a>A <b>s</b>hip<br/>sank</P>", "\nFog\n\nA ship\nsank\n"),
        ('<a title="a > b" href=x>One</a> <!-- <p>no</p> -->two<o:p></o:p>', "One two"),
        ("A<script>if (a<b) x='</p>'</script><style>p {}</style> B<script src=a>cut", "A B"),
        ("<p>One\n   line &lt;b&gt;</p>", "\nOne line <b>\n"),
        ("<i>One</i>\nTwo", "One\nTwo"),
        ("<html><div>港务\n局</div><pre>a\nb</pre>", "\n\n港务局\n\na\nb\n"),
        ("&lt;p&gt;Le&amp;oacute;n&lt;/p&gt;", "\nLeón\n"),
        ("Le&Atilde;&sup3;n", "León"),
        ("eﬃcient ﬂoor", "efficient floor"),
        ("Está en LeÃ³n, «sí»", "Está en León, «sí»"),
        ("Il va Ã  Paris, voilÃ", "Il va à Paris, voilà"),
    ],
)
def test_repairs(given_text, expected):
    assert repaired(given_text) == expected


@pytest.mark.parametrize(
    "text", ["Él vio “más” niños — Á Í", "Привет, как дела?", CHINESE, "வணக்கம் உலகம்", "Łódź żyje 😀"]
)
@pytest.mark.parametrize(
    "code_pages",
    [
        ["sloppy-windows-1252"],
        ["latin-1"],
        ["sloppy-windows-1252"] * 2,
        ["latin-1"] * 3,
    ],
)
def test_double_encoding(text, code_pages):
    damaged = text
    for code_page in code_pages:
        damaged = misread(damaged, code_page)
    assert repaired(f"{damaged}\n{text}") == f"{text}\n{text}"


@pytest.mark.parametrize(
    ("text", "code_page"),
    [
        ("Привет, мир", "cp1251"),
        ("Más niños allí", "macroman"),
        ("Příliš žluťoučký", "sloppy-cp1250"),
    ],
)
def test_double_encoding_by_other_code_pages(text, code_page):
    assert repaired(misread(text, code_page)) == text


def test_escapes_in_tokenised_text_stay_and_unclear_lines_follow_the_others():
    assert repaired("at&amp;t said,", tokenized=True) == "at&amp;t said,"
    lines = ["Tom &amp; Jerry", "AT&amp;T", "Tom &amp; Jerry", "a &amp; b .", "Tom &amp; Jerry"]
    repairer = Repairer()
    assert ["&amp;" in repairer.line(line).text for line in lines] == [1, 0, 0, 1, 1]


@pytest.mark.parametrize("width", [35, 60, 72, 100])
@pytest.mark.parametrize("between", ["\n", "\n\n"])
def test_wrapped_lines_are_joined_and_paragraphs_kept(width, between):
    paragraphs = ["Pier closed", STORY, "What comes next", STORY]
    text = between.join(textwrap.fill(paragraph, width) for paragraph in paragraphs)
    assert repaired(text) == between.join(paragraphs)


def test_a_hyphen_goes_or_stays_as_the_word_is_spelled_elsewhere():
    text = textwrap.fill(STORY, 60) + (
        "\n\nIt is a matter for the courts, according to the harbour author-\n"
        "ity and to the owners of the ship, who are among the well-\n"
        "known firms of the town, and who have hired one of the Anglo-\n"
        "Irish firms of lawyers to see to it that nobody pays any compen\xad\n"
        "sation at all."
    )
    repairer = Repairer()
    words = repairer.documents([text])[0].text.split("\n\n")[1].split(" ")
    assert {"authority", "well-known", "Anglo-Irish", "compensation"} <= set(words)
    assert repairer.counts["hyphens"] == 2


def test_chinese_is_joined_without_spaces():
    assert repaired(textwrap.fill(CHINESE, 20)) == CHINESE


def test_a_short_text_is_judged_by_the_others():
    short = "Nobody on board was hurt, according to the master of the\nAurora."
    assert repaired(short) == short
    texts = Repairer().documents([textwrap.fill(STORY, 60), short, "Fog\nShips wait."])
    assert [each.text for each in texts] == [STORY, short.replace("\n", " "), "Fog\nShips wait."]


DAMAGE = [str, html.escape, misread, "<b>{}</b>".format, lambda word: word.replace("fi", "ﬁ")]
WORDS = st.tuples(st.sampled_from(["fin", "León", "AT&T", "niño", "sea"]), st.sampled_from(DAMAGE))


@given(st.lists(WORDS, min_size=1, max_size=8))
def test_offsets_lead_back_to_each_word_as_given(words):
    text = " ".join(damage(word) for word, damage in words)
    (result,) = Repairer().documents([text])
    assert result.text.split() == [word for word, _ in words]
    shifts, start = Shifts.parse(result.shifts().spelled()), 0
    for word, damage in words:
        end = start + len(word)
        as_given = text[shifts.start(start) : shifts.end(end)]
        assert as_given == damage(word).removeprefix("<b>").removesuffix("</b>")
        assert shifts.within(start, end).end(len(word)) == len(as_given)
        start = end + 1


PIECES = [*"<>&;#/\"'= \n-\xadaÃ³ﬁ港.", "<p>", "</b>", "<!--", "-->", "<script>", "&amp;", "x" * 30]


@given(st.lists(st.sampled_from(PIECES), max_size=30).map("".join), st.sampled_from([None, True]))
def test_any_text_keeps_its_offsets_in_order(text, wrapped):
    (result,) = Repairer().documents([text], wrapped)
    shifts = result.shifts()
    spans = [(shifts.start(k), shifts.end(k + 1)) for k in range(len(result.text))]
    assert spans == sorted(spans)
    assert all(0 <= start < end <= len(text) for start, end in spans)


def test_edits_against_a_list_of_origins():
    passes = [[(0, 2, ""), (3, 5, "XYZ")], [(1, 3, "q"), (5, 6, "")]]
    assert edited(edited("abcdefgh", passes[0]), passes[1]) == "cqZfh"
    shifts = Shifts.of(8, passes)
    spans = [(shifts.start(k), shifts.end(k + 1)) for k in range(5)]
    assert spans == [(2, 3), (3, 5), (3, 5), (5, 6), (7, 8)]


@pytest.mark.parametrize(
    "name", ["lanka-ta-en/ta", "lanka-ta-en/en", "textberg-de-fr/fr", "mac-zh-en/zh"]
)
def test_real_documents_with_a_sentence_on_each_line_stay(data, name):
    texts = [each.text for each in read_collection(data / "documents" / f"{name}.jsonl")]
    assert [each.text for each in Repairer().documents(texts)] == texts
