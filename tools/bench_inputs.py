"""How much of the clean corpus `mine` finds in each form of input, and what repair costs.

The forms are constructed from `news-es-en`.
"""

import base64
import gzip
import html
import itertools
import json
import re
import shutil
import tarfile
import textwrap
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import pandas as pd
from measure import print_table, timed
from seeds import Bench, bench

import smtmine
from smtmine.formats.files.text_files import ReadOptions
from smtmine.pipeline.steps.inputs import Inputs, temporary_workspace

Articles = list[dict[str, str]]
Form = Callable[[Articles, Path], object]  # writes them to the path

NEWS = "news-es-en"
MIXED = "one mixed folder"
LANGS = {"src_lang": "es", "tgt_lang": "en"}


def entities(text: str) -> str:
    return html.escape(text).encode("ascii", "xmlcharrefreplace").decode()


def page(text: str) -> str:
    body = "\n".join(
        f"<p class='a'>{textwrap.fill(line, 90, break_on_hyphens=False)}</p>"
        for line in html.escape(text).split("\n")
    )
    return (
        f"<!DOCTYPE html>\n<html><script>if (a < b) show('<p>');</script><body>{body}</body></html>"
    )


def wrapped(text: str, width: int = 72, between: str = "\n") -> str:
    return between.join(textwrap.fill(line, width) for line in text.split("\n"))


def hyphenated(text: str) -> str:
    """A long word may break after any vowel but its last."""
    text = re.sub(r"(?<=\w\w[aeiou])(?=[b-df-hj-np-tv-z][aeiou]\w)", "\0 ", text.replace("-", "\1"))
    return wrapped(text, 70).replace("\0\n", "-\n").replace("\0 ", "").replace("\1", "-")


def paragraphs(text: str) -> str:
    """Three sentences on a line. A heading ends its line."""
    lines = text.split("\n")
    ends = ("\n" if n % 3 == 2 or line[-1] not in ".?!" else " " for n, line in enumerate(lines))
    return "".join(line + end for line, end in zip(lines, ends, strict=True)).rstrip()


def run_on(text: str) -> str:
    """Up to three sentences on a line, with nothing between them."""
    count = itertools.count(1)
    return re.sub(
        r"""(?<=[.?!])["”»)]?\n""", lambda end: end[0][: -1 if next(count) % 3 else None], text
    )


def footnoted(text: str) -> str:
    """Paragraphs in which each sentence has a mark."""
    count = itertools.count(1)
    return re.sub(r"(?<=[.?!])\n", lambda _: f"[{(n := next(count))}]" + "\n  "[n % 3], text)


def markdown(text: str) -> str:
    """A heading, and then sentences in bold, with a link, in a list or in a quotation."""
    title, *lines = re.sub(r"[*_`\[\]]", r"\\\g<0>", text).split("\n")
    link = partial(re.sub, r" (\w+ \w+) ", r" [\1](https://news.example/a_(b).html) ", count=1)
    styles = itertools.cycle(["**{}**".format, link, "- {}".format, str, "> *{}*".format])
    return "\n\n".join([f"# {title}", *(next(styles)(line) for line in lines)])


def as_markdown_files(articles: Articles, path: Path) -> None:
    """Headers in YAML and TOML by turns, all of which claim to be Spanish."""
    path.mkdir(exist_ok=True)
    for number, article in enumerate(articles):
        fence, sign = ("---", ":") if number % 2 else ("+++", " =")
        fields = {"id": article["id"], "date": article["date"], "language": "es"}
        header = "".join(f'{name}{sign} "{value}"\n' for name, value in fields.items())
        text = f"{fence}\n{header}{fence}\n\n{markdown(article['text'])}\n"
        (path / f"{article['id']}.md").write_text(text)


def as_json(change: Callable[[str], str]) -> Form:
    return lambda articles, path: path.write_text(
        "".join(json.dumps(a | {"text": change(a["text"])}) + "\n" for a in articles)
    )


def as_lines(change: Callable[[str], str]) -> Form:
    return lambda articles, path: path.write_text(
        "".join(change(a["text"]) + "\n" for a in articles)
    )


def as_warc(articles: Articles, path: Path) -> None:
    response = "HTTP/1.1 200 OK\r\nContent-Type: text/html\r\n\r\n"
    with gzip.open(path, "wb") as file:
        for article in articles:
            block = (response + page(article["text"])).encode()
            header = f"WARC/1.0\r\nWARC-Type: response\r\nContent-Length: {len(block)}\r\n"
            address = f"WARC-Target-URI: https://news.example/{article['id']}\r\n\r\n"
            file.write((header + address).encode() + block + b"\r\n\r\n")


def as_zip(articles: Articles, path: Path) -> None:
    with zipfile.ZipFile(path, "w") as archive:
        for article in articles:
            archive.writestr(f"{article['id']}.html", page(article["text"]))


def as_tar(articles: Articles, path: Path) -> None:
    with tarfile.open(path, "w:gz") as archive:
        for article in articles:
            (file := path.with_suffix(".txt")).write_text(wrapped(article["text"], 60, "\n\n"))
            archive.add(file, f"{article['id']}.txt")


FORMS: dict[str, Form] = {
    "clean": as_json(str),
    "entities": as_json(entities),
    "entities twice": as_json(lambda text: html.escape(entities(text))),
    "tags": as_json(lambda text: "<p>" + html.escape(text).replace("\n", "</p><p>")),
    "double encoding": as_json(lambda text: text.encode().decode("latin-1")),
    "ligatures": as_json(lambda text: text.replace("fi", "ﬁ").replace("fl", "ﬂ")),
    "wrapped": as_json(wrapped),
    "hyphenated": as_json(hyphenated),
    "Parquet": lambda articles, path: pd.DataFrame(articles).to_parquet(path),
    "WARC": as_warc,
    "zip of pages": as_zip,
    "tar of wrapped files": as_tar,
    "base64": as_lines(lambda text: base64.b64encode(text.encode()).decode()),
    "wrapped file": as_lines(lambda text: wrapped(text) + "\n"),
    "wrapped paragraphs": as_lines(partial(wrapped, between="\n\n")),
    "document lines": as_lines(lambda text: text.replace("\n", " ")),
    "paragraph lines": as_lines(paragraphs),
    "sentence lines": as_lines(str),
    "no space after stops": as_json(run_on),
    "footnote marks": as_json(footnoted),
    "curly apostrophes": as_json(lambda text: re.sub(r"(?<=\w)'(?=\w)", "’", text)),
    "Markdown": as_json(markdown),
    "front matter": as_markdown_files,
    MIXED: as_markdown_files,
}


def forms(b: Bench, names: list[str]) -> None:
    model, scratch = b.model("es-en"), b.scratch
    rows, clean = [], set[str]()
    for name in dict.fromkeys(["clean", *names]):
        (folder := scratch / "input").mkdir()
        inputs = [folder / ("crawl" if name == MIXED else lang) for lang in LANGS.values()]
        for written, path in zip(inputs, b.collections(NEWS), strict=True):
            FORMS[name](list(map(json.loads, path.read_bytes().splitlines())), written)
        smtmine.mine(*dict.fromkeys(inputs), model=model, out=scratch / name, **LANGS)
        shutil.rmtree(folder)
        found = set((scratch / name / "corpus.es").read_text("utf-8").splitlines())
        clean = clean or found
        rows.append([name, len(found), 100 * len(found & clean) / len(clean)])
    print_table(["Form", "Lines", "% of the clean lines"], rows)


def cost(b: Bench) -> None:
    """The best of three turns, on one core."""

    def read(repair: bool) -> None:
        with temporary_workspace() as work:
            inputs = Inputs(work, "es", "en", False, ReadOptions(repair=repair), jobs=1)
            inputs.collections(*b.collections(NEWS))
            inputs.sentences(b.data / "seed" / "es-en")

    turns = [[timed(partial(read, repair)).cpu for repair in (False, True)] for _ in range(3)]
    without, repairing = map(min, zip(*turns, strict=True))
    print_table(
        ["CPU s, --no-repair", "CPU s", "Ratio"], [[without, repairing, repairing / without]]
    )


if __name__ == "__main__":
    with bench(__doc__, [*FORMS, "cost"]) as b:
        if names := [name for name in b.parts if name in FORMS]:
            forms(b, names)
        if "cost" in b.parts:
            cost(b)
