"""Building a Moses system from the parallel text of a model, and scoring it on dev and test."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np

from smtmine.align.aligner import train_aligner
from smtmine.evaluate.bleu import bleu_metric, measure
from smtmine.formats.files.text_files import read_lines, write_text
from smtmine.formats.moses.default_ini import PHRASE_TABLE, RELATIVES_TABLE, new_ini
from smtmine.formats.moses.moses_ini import MosesIni, Weights, parse_ini, reweighted
from smtmine.formats.run.run_record import RunRecord
from smtmine.formats.stores.array_folder import load_json, save_json
from smtmine.formats.stores.collection import Store
from smtmine.moses.external import open_translator
from smtmine.moses.relatives import foreign_words, write_relatives
from smtmine.moses.tables import write_tables
from smtmine.moses.tuning import tune_weights
from smtmine.pipeline.adapt.held_out import HeldOut, moses_ready
from smtmine.pipeline.adapt.language_models import LanguageModels
from smtmine.pipeline.model.folder import Model
from smtmine.pipeline.steps.inputs import Inputs
from smtmine.pipeline.steps.manifest import digest, fingerprint, publish
from smtmine.runtime.arrays import Bools
from smtmine.runtime.progress import log, track
from smtmine.settings.adaptation import AdaptSettings
from smtmine.text.corpus import Bitext, Links, Text
from smtmine.text.detokenizing import Detokenizer
from smtmine.text.escaping import escape, unescape
from smtmine.text.subwords import Subwords
from smtmine.text.variants import one_spelling

SUBWORDS_FILE = "subwords.model"

_ONE_SPELLING = 3  # the version of the tokenisation from which variant letters are unified
_TOO_SHORT = (
    "{name} BLEU is 0 because the {name} text is too short: BLEU counts runs of four words, "
    "and no translated line has one; use whole sentences"
)


@dataclass(frozen=True)
class System:
    """A translation system, with its translations of dev and test."""

    model: Model
    tables: Path
    subwords: Subwords | None  # cuts the source words, unless the system translates whole words
    weights: Weights
    translations: Path  # a folder with a file for each set


@dataclass(frozen=True)
class SystemBuilder:
    """Builds, tunes and scores the system of each round. The first of `sets` is dev."""

    settings: AdaptSettings
    inputs: Inputs
    sets: list[HeldOut]
    lms: LanguageModels
    collection: Store  # the source one
    usable: Bools  # its sentences that are in neither dev nor test
    moses: Path | None  # the binary, if it is to decode

    def run(self, model: Model, start: Weights) -> System:
        """Build the tables from the model's text, tune the weights, and translate each set.

        Tuning begins at the weights in `start`, and at Moses' defaults for those that it lacks.
        """
        work, held_out = self.inputs.work, np.flatnonzero(~self.usable).tolist()
        key = [model.folder.name, self.collection.folder.name, digest(held_out)]
        pieces, subwords = self.settings.subwords, None
        if pieces:
            build = partial(self._learn_subwords, model, pieces)
            subwords = Subwords.load(work.step("subwords", [key, pieces], build) / SUBWORDS_FILE)
        sources = self._sources(subwords)
        build = partial(self._write_tables, model, subwords)
        tables = work.step("tables", [key, self.settings.hierarchical, pieces], build)
        files = [tables.name, self.lms.key, self.moses and fingerprint(self.moses)]
        weights = self._ini(tables, tables / "moses.ini").weights
        if self.settings.tune:
            weights = {name: list(start.get(name, values)) for name, values in weights.items()}
            dev = digest([self.sets[0].src, self.sets[0].tgt])
            build = partial(self._tune, tables, weights, sources[0])
            weights = load_json(work.step("weights", [files, dev, weights], build) / "weights.json")
        sets = digest([(each.name, each.src) for each in self.sets])
        build = partial(self._translate, tables, weights, sources)
        translations = work.step("translations", [files, weights, sets], build)
        return System(model, tables, subwords, weights, translations)

    def figures(self, system: System, baseline: System, record: RunRecord) -> dict[str, float]:
        """Return the columns of bleu.tsv for a system, and note BLEU's signature in `record`.

        Each set has its BLEU, the percentage of its source tokens that the training text lacks,
        and the p-value of the difference from `baseline`.
        """
        metric = bleu_metric(self.inputs.tgt_lang, lowercase=True)
        known = self._decoder_input(system.model.bitext.src, system.subwords).vocabulary
        scores, unknown = {}, {}
        for each, source in zip(self.sets, self._sources(system.subwords), strict=True):
            ours, before = (
                list(read_lines(self._file(t.translations, each))) for t in (system, baseline)
            )
            references = self._references(each)
            scores[each.name] = measure(metric, ours, [references], before)
            record.settings["bleu_signature"] = scores[each.name].signature
            if (
                not scores[each.name].score
                and not metric.corpus_score(ours, [references]).totals[-1]
            ):
                _warn_once(record, _TOO_SHORT.format(name=each.name))
            is_new = known.find(source.vocabulary.words) < 0
            unknown[each.name] = 100 * float(np.mean(is_new[source.corpus.tokens]))
        return {
            **{f"{name}_bleu": round(score.score, 2) for name, score in scores.items()},
            **{f"{name}_unknown": round(rate, 2) for name, rate in unknown.items()},
            **{f"{name}_p": round(score.p_value or 0, 4) for name, score in scores.items()},
        }

    def publish(self, system: System, out: Path) -> None:
        """Copy the system into `out`, ready for `translate` or Moses."""
        path = out / "moses.ini"
        path.unlink(missing_ok=True)
        publish(system.tables, out / "tables")
        ini = self._ini(out / "tables", path, self.lms.published(out / "lm"))
        publish(system.translations, out / "translations")
        (out / SUBWORDS_FILE).unlink(missing_ok=True)
        if system.subwords:
            (out / SUBWORDS_FILE).write_bytes(system.subwords.model)
        with write_text(path) as file:
            file.write(reweighted(ini, system.weights, path))

    def _references(self, held_out: HeldOut) -> Sequence[str]:
        """Return the target lines in the spelling that the system's own output has."""
        tokenizer = self.inputs.tokenizers[1]
        if tokenizer.tokenized:
            return list(map(unescape, held_out.tgt))
        if tokenizer.version < _ONE_SPELLING:
            return held_out.tgt
        return [one_spelling(line, tokenizer.lang) for line in held_out.tgt]

    def _sources(self, subwords: Subwords | None) -> list[Text]:
        src, _ = self.inputs.tokenizers
        return [self._decoder_input(src.text(each.src), subwords) for each in self.sets]

    def _decoder_input(self, text: Text, subwords: Subwords | None) -> Text:
        ready = moses_ready(text, self.inputs.tokenized)
        return subwords.cut(ready.mapped(unescape)).mapped(escape) if subwords else ready

    def _file(self, folder: Path, held_out: HeldOut) -> Path:
        return folder / f"{held_out.name}.{self.inputs.tgt_lang}"

    def _ini(self, tables: Path, path: Path, lms: LanguageModels | None = None) -> MosesIni:
        relatives = (tables / RELATIVES_TABLE).exists()
        text = new_ini(path, tables, (lms or self.lms).files, self.settings.hierarchical, relatives)
        return parse_ini(path, text.splitlines())

    def _written_ini(self, tables: Path, draft: Path) -> MosesIni:
        """Write a moses.ini for the tables, since an external Moses needs it as a file."""
        ini = self._ini(tables, draft / ".smtmine.ini")
        ini.path.write_text(reweighted(ini, ini.weights, ini.path), "utf-8")
        return ini

    def _source_words(self, model: Model) -> Counter[str]:
        """Count the source words of the model's text and of the collection, in lower case."""
        src, text = model.bitext.src, self.collection.text
        words = [*src.vocabulary.words, *text.vocabulary.words]
        counts = np.append(src.counts(), text.counts_in(np.flatnonzero(self.usable)))
        spelled = moses_ready(Text.of([words]), self.inputs.tokenized).mapped(unescape)
        totals: Counter[str] = Counter()
        for word, count in zip(spelled.sentence(0), counts.tolist(), strict=True):
            totals[word] += count
        return +totals  # without the words that only dev and test have

    def _learn_subwords(self, model: Model, size: int, draft: Path) -> None:
        """Learn the pieces from all source text, since the collection shows the domain's stems.

        Between two scripts, words in the target's script are left out. They then stay whole, and
        the decoder copies them.
        """
        counts = self._source_words(model)
        foreign = {word: counts[word] for word in foreign_words(list(counts), model.bitext.tgt)}
        subwords = Subwords.learn(foreign if 2 * len(foreign) > len(counts) else counts, size)
        (draft / SUBWORDS_FILE).write_bytes(subwords.model)

    def _write_tables(self, model: Model, subwords: Subwords | None, draft: Path) -> None:
        src = self._decoder_input(model.bitext.src, subwords)
        tgt = moses_ready(model.bitext.tgt, self.inputs.tokenized)
        bitext, links = Bitext(src, tgt), model.links
        if subwords:
            bitext, links = self._aligned_twice(bitext, model, subwords)
        hierarchical, jobs = self.settings.hierarchical, self.inputs.jobs
        write_tables(draft, bitext, links, hierarchical=hierarchical, jobs=jobs)
        known = self._decoder_input(Text.of([list(self._source_words(model))]), subwords)
        if not hierarchical and (foreign := foreign_words(known.vocabulary.words, tgt)):
            write_relatives(draft / RELATIVES_TABLE, draft / PHRASE_TABLE, foreign, src)

    def _aligned_twice(self, cut: Bitext, model: Model, subwords: Subwords) -> tuple[Bitext, Links]:
        """Repeat the text of pieces: first with links of their own, and then with their words'.

        The first links give phrases for stems and endings, and the second keep words whole.
        """
        pieces, jobs = cut.mapped(unescape), self.inputs.jobs
        aligner = train_aligner(pieces, agreement=model.aligner.agreement, jobs=jobs)
        words = self._decoder_input(model.bitext.src, None).mapped(unescape)
        links = [aligner.align(pieces, jobs=jobs), subwords.spread(model.links, words)]
        return Bitext.join([cut, cut]), Links.join(links)

    def _tune(self, tables: Path, start: Weights, dev: Text, draft: Path) -> None:
        ini, jobs = self._written_ini(tables, draft), self.inputs.jobs
        _, tgt = self.inputs.tokenizers
        translator = open_translator(ini, dev, self.moses, jobs)
        references = moses_ready(tgt.text(self.sets[0].tgt), tgt.tokenized)
        tuning = tune_weights(translator, start, references)
        save_json(draft / "weights.json", tuning.weights)

    def _translate(self, tables: Path, weights: Weights, sources: list[Text], draft: Path) -> None:
        ini, source = self._written_ini(tables, draft), Text.join(sources)
        translator = open_translator(ini, source, self.moses, self.inputs.jobs)
        lines = iter(list(track(translator.translate(weights), "translating", len(source))))
        natural = unescape if self.inputs.tokenized else Detokenizer(self.inputs.tgt_lang)
        for each in self.sets:
            with write_text(self._file(draft, each)) as file:
                file.writelines(natural(line) + "\n" for line in islice(lines, len(each.src)))


def _warn_once(record: RunRecord, warning: str) -> None:
    if warning not in record.notes:
        record.notes.append(warning)
        log.warning(warning)
