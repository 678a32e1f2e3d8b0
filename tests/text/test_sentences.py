import pytest
from hypothesis import given
from hypothesis import strategies as st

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
