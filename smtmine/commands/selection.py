"""The select command: the part of a general corpus that is most like a domain."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice

from smtmine.curate.samples import read_samples, texts_by_side
from smtmine.curate.selection import open_pool
from smtmine.formats.files.bad_records import listing_beside, reading
from smtmine.formats.files.streams import listed_paths
from smtmine.formats.files.text_files import StrPath, write_text
from smtmine.formats.parallel.prefix import check_distinct
from smtmine.formats.parallel.reader import read_parallel
from smtmine.runtime.choices import DateOrder, InputOptions
from smtmine.runtime.errors import InputError
from smtmine.settings.selection import SelectSettings
from smtmine.text.tokens import shared_tokenizer


@dataclass(frozen=True)
class Selection:
    """How many pairs with text on both sides the corpus has, and how many were written."""

    read: int
    written: int


def select(
    corpus: StrPath,
    *,
    src_lang: str,
    tgt_lang: str,
    like: StrPath | Sequence[StrPath],
    top: int | None = None,
    out: StrPath = "-",
    tokenized: bool = False,
    jobs: int | None = None,
    encoding: str | None = None,
    date_order: DateOrder | None = None,
    skip_bad: bool = False,
    input_options: InputOptions | None = None,
) -> Selection:
    """Write the `top` pairs of `corpus` that are most like a sample, best first, with their scores.

    `like` names one sample or several. Each is parallel text, or plain text or a collection in
    either language. A pair is judged on the sides for which there is a sample.
    """
    like = listed_paths(like)
    settings = SelectSettings(**locals())
    check_distinct(src_lang, tgt_lang)
    tokenizers = shared_tokenizer(src_lang, tokenized), shared_tokenizer(tgt_lang, tokenized)
    with reading(listing_beside(out), settings) as options, write_text(out) as file:
        options = replace(options, tokenized=tokenized, date_order=date_order)
        langs = src_lang, tgt_lang
        samples = [sample for path in like for sample in read_samples(path, langs, options)]
        with open_pool(read_parallel(corpus, *langs, options), tokenizers) as pool:
            if not len(pool):
                raise InputError(corpus, "the corpus has no pair with text on both sides")
            ranked = pool.ranked(texts_by_side(samples, pool), jobs)
            file.writelines(pair.line for pair in islice(ranked, top))
    return Selection(len(pool), min(len(pool), top or len(pool)))
