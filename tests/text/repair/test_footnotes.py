import pytest

from smtmine.text.repair.repairer import Repairer


@pytest.mark.parametrize(
    ("given", "repaired"),
    [
        ("It rained.[4] It froze.[5][6] So.[a]", "It rained. It froze. So."),
        ("Rain[1] fell,[2] he said.”[3]: 45 Then", "Rain fell, he said.” Then"),
        ("Llovió.[7]\u200b Heló.[cita requerida] Fin. [8]", "Llovió. Heló. Fin."),
        ("Il a plu[1],[2]. Il a gelé[note 3].", "Il a plu. Il a gelé."),
        ("下雨了。[1]天很冷。［2］", "下雨了。天很冷。"),
        ("It is 4 km² wide.¹² It is old.[^old]", "It is 4 km² wide. It is old."),
        ("It rained.4 Then it froze.5 We left.", "It rained. Then it froze. We left."),
    ],
)
def test_marks_go(given, repaired):
    (found,) = Repairer().documents([given])
    assert found.text == repaired
    assert given[found.shifts().start(len(repaired) - 1)] == repaired[-1]


@pytest.mark.parametrize(
    "text",
    [
        "Add a[1] to b[2]. Then stop.",
        "He left. [He] said so [sic]. It ended. [...] Later, he came.",
        "The flat has 80 m². See art.5 For more.",
        "[1] Smith wrote it.",
    ],
)
def test_what_only_looks_like_a_mark_stays(text):
    assert Repairer().documents([text])[0].text == text
