import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtmine.text.abbreviations import learn_abbreviations
from smtmine.text.sentences import sentence_spans


@pytest.mark.parametrize(
    ("lang", "text", "expected"),
    [
        (
            "en",
            " One here. Two\nThree\r\n\nFour\u2028Five ",
            ["One here.", "Two", "Three", "Four", "Five"],
        ),
        ("en", '"Why?" she asked of Arch.Design.', ['"Why?" she asked of Arch.Design.']),
        ("fr", "Merci à M. Dupont. Il part.", ["Merci à M. Dupont.", "Il part."]),
        ("es", "Ya esta\u0301.\u200b Vamos.", ["Ya esta\u0301.", "Vamos."]),
        ("hi", "यह किताब है। वह कलम है।", ["यह किताब है।", "वह कलम है।"]),
        ("ur", "یہ کتاب ہے۔ وہ قلم ہے۔", ["یہ کتاب ہے۔", "وہ قلم ہے۔"]),
        ("zh", "你好。他说。", ["你好。", "他说。"]),
        ("xx", "An unknown code. It works.", ["An unknown code.", "It works."]),
    ],
)
def test_sentences(lang, text, expected):
    assert [text[start:end] for start, end in sentence_spans(text, lang)] == expected


@given(st.text(st.characters(exclude_categories=["Cs"]) | st.sampled_from('. A\n"。!กລ፡')))
def test_sentences_lose_no_text(text):
    kept = "".join(text[start:end] for start, end in sentence_spans(text, "en"))
    assert [c for c in kept if c.isalnum()] == [c for c in text if c.isalnum()]


@pytest.mark.parametrize(
    ("lang", "marked"),
    [
        ("en", 'He said: "We won.| It was hard.| Thank you."| Then he left.'),
        ("en", "“We won.| It isn’t over,” she said.| ‘Go.| Now.’| He went."),
        ("fr", "Il dit : « Nous avons gagné.| C’était dur. »| Puis il part."),
        ("de", "„Wir siegen.| Es war schwer.“| »Gut.| Geh.«| Er ging."),
        ("en", 'He said : " We won .| It was hard . "| Then he left .'),
        ("en", "mr. smith came to the u.s. today.| why?| he had work."),
        ("de", "er kam z. b. im 19. jahrhundert.| dann ging er."),
        ("ru", "он пришёл домой.| она ушла."),
        ("ka", "ეს არის წიგნი.| ის ე.წ. კალამია.| 1990 წ. მოვიდა."),
        ("de", "Im 19. Jahrhundert gab es den 1. FC Köln nicht.| Er war 19.| Dann ging er."),
        ("deu", "Es endete 2:1.| Bayern siegte wieder.| 70 Prozent jubelten."),
        ("tr", "Bu 2. Dünya Savaşı idi.| Sonra II. Mehmet geldi."),
        ("en", "He was 19.| Police came."),
        ("en", "1. Open the door.| Go in."),
        ("zh", '你好!|他来吗?|他说：“来。|一定来。”|"好。"|走吧'),
        ("ja", "「行く。|今すぐ。」と言った。|3．5です．|はい"),
        ("ko", '"간다." 라고 말했다.| 그는 왔다.'),
        ("am", "ሰላም ነው፡፡| እሱ መጣ።| እ.ኤ.አ. ሄደች::| ና"),
        ("my", "သူ၏ အိမ်၊ ကြီးသည်။| သူလာသည်။"),
        ("km", "ខ្ញុំទៅ។| គាត់មក។|គាត់ទៅ"),
        ("el", "Τι κάνεις;| Καλά."),
        ("ta", "எம். ஏ. சுமந்திரன் வந்தார்.| அவர் தெரிவித்தார்.|அவர் சென்றார்."),
        ("th", "วันนี้ฝนตกหนักมากในกรุงเทพ และรถติด 3 ชั่วโมง| นักเรียนหลายคนมาโรงเรียนสาย"),
        ("th", "วันนี้ ฝน ตก หนัก มาก ใน กรุงเทพ นักเรียน หลาย คน มา โรงเรียน สาย มาก"),
    ],
)
def test_sentences_end_at_the_bars(lang, marked):
    text = marked.replace("|", "")
    found = [text[start:end] for start, end in sentence_spans(text, lang)]
    assert found == [sentence.strip() for sentence in marked.split("|")]


@pytest.mark.parametrize(
    ("lang", "marked"),
    [
        ("es", "Llovió ayer.|Hoy nieva.|¿Y mañana?|Quizá en Lugo.|Ourense espera."),
        ("en", 'It cost 40.|"We paid."|Nobody else did.|UN staff left.|45 men stayed.'),
        ("en", 'A 5" nail broke.|"It is bad," he said.|"We fix it."|I doubt it.|A week passed.'),
        ("en", "He flew to Oslo.|The trip was long."),
        ("en", "They left.|See www.example.org.|Mr.Li and J.K.Rowling of the U.S.Army came."),
        ("en", "It failed.|Ask Ann.Lee@example.org about java.lang.String or Shop.Com now."),
        ("en", "We use ASP.NET and http://example.org/A.Bc here."),
        ("ru", "Он ушёл.|Она живёт на ул.Мира давно."),
        ("en", "It rained.[4]| It froze.[5][note 2]| It thawed.[citation needed]| Why?¹²| So."),
        ("en", "We meet at 3 p.m. Friday in town.| It ends at 5 p.m.| Then we eat."),
        ("en", "Shares of Acme Corp. (Ohio) fell.| Nobody knew."),
        ("de", "Am 3.10. (Montag) ist frei.| Danach nicht."),
        ("ko", "계약은 2019. 12. 31. 끝났다.| 새 계약은 없다."),
        ("el", "Πήγες στο ΝΑΤΟ το 2020;| Όχι."),
        ("hy", "Նա գնաց «Երևան»:| Մենք մնացինք:"),
        ("id", "Ia tinggal di Jl. Sudirman.| Sewanya Rp. 900 ribu."),
        ("pl", "Park im. Chopina jest przy ul. Długiej.| Był tam m.in. Adam."),
        ("mr", "तो मु. पो. वाई येथे राहतो.| ती नाही."),
        ("hi", "वह घर में है.| हम बाहर हैं."),
    ],
)
def test_crawled_sentences_end_at_the_bars(lang, marked):
    test_sentences_end_at_the_bars(lang, marked)


def test_each_given_case_has_two_sentences(data):
    paths = sorted((data / "inputs" / "sentence-ends").iterdir())
    assert paths
    for path in paths:
        assert len(list(sentence_spans(path.read_text("utf-8"), path.stem))) == 2, path.name


def test_abbreviations_are_learned_and_short_last_words_are_not():
    texts = [
        f"The road to Qua. Town{'s' * k} is long, so the men go by bus. The rest take the ox."
        for k in range(8)
    ]
    learned = learn_abbreviations([*texts, "A bus came, and the bus left"])
    assert learned.words == {"qua"}
    text = "We saw Qua. Rivers there. It lies in Qua. The end is in the U.S. The rest is not."
    found = [text[start:end] for start, end in sentence_spans(text, "en", learned)]
    assert found == [
        *("We saw Qua. Rivers there.", "It lies in Qua."),
        *("The end is in the U.S.", "The rest is not."),
    ]


def test_the_last_word_of_a_reprinted_sentence_is_no_abbreviation():
    story = "They ran to the top of the old hill by the inn. Rain fell on the men who stood there"
    assert learn_abbreviations([story] * 8).words == set()


def test_a_word_that_only_ends_sentences_is_no_abbreviation():
    ends = [f"Buses run on line {k} to the zoo. Trams stop there as well." for k in range(4)]
    titles = [f"Trams pass the home of gen. Lee{'s' * k} every hour or so today." for k in range(4)]
    assert learn_abbreviations(ends + titles).words == {"gen"}


def test_a_script_without_capitals_keeps_its_last_verbs():
    texts = [f"அதன் விலை டாலா. {k} என்று அவர் நேற்று கூறி வந்தது. அது நாளை மீண்டும் வரும்." for k in range(9)]
    texts += ["அது இன்று இங்கே வந்தது."] * 9
    assert learn_abbreviations(texts).words == {"டாலா"}
