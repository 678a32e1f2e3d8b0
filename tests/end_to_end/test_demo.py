from smtmine.formats.run.pairs import read_pairs


def test_the_demo_finds_the_shared_text_and_prints_some(reference):
    pairs = list(read_pairs(reference.path / "pairs.tsv"))
    sentences = {(pair.src_text, pair.tgt_text) for pair in pairs if pair.kind == "sentence"}
    fragments = [pair for pair in pairs if pair.kind == "fragment"]
    assert len(sentences) == 37
    assert len(fragments) == 15
    assert min(pair.confidence for pair in pairs) >= 0.5
    assert (
        "Los hospitales necesitan más camas y más enfermeras.",
        "Hospitals need more beds and more nurses.",
    ) in sentences
    assert any("treinta barcos" in p.src_text and "thirty ships" in p.tgt_text for p in fragments)
    assert not {pair.src_doc for pair in pairs} & {"es-queso", "es-ajedrez"}  # no counterpart

    lines = reference.printed.splitlines()
    assert [line.split()[0] for line in lines[::2]] == ["sentence"] * 3 + ["fragment"] * 3
    assert {line.strip() for line in lines[1::2]} <= {pair.tgt_text for pair in pairs}
