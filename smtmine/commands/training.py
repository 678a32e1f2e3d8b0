"""The train command: a model from parallel text or a word list."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from smtmine.commands.in_memory import Pairs, temporary_files
from smtmine.formats.files.bad_records import listing_beside, reading
from smtmine.formats.files.text_files import StrPath
from smtmine.lm import LanguageModel
from smtmine.pipeline.model.seed import Seed, start_numba
from smtmine.pipeline.steps.inputs import Inputs, temporary_workspace
from smtmine.pipeline.steps.manifest import publish
from smtmine.pipeline.steps.workspace import Workspace
from smtmine.runtime.choices import Agreement, InputOptions
from smtmine.runtime.errors import SmtmineError
from smtmine.runtime.jit import reporting_compilation
from smtmine.runtime.progress import log
from smtmine.runtime.threads import prefetching
from smtmine.settings.mining import TrainSettings


@dataclass(frozen=True)
class Trained:
    folder: Path
    sentences: int
    entries: int


def train(
    seed: StrPath | Pairs | None,
    *,
    src_lang: str,
    tgt_lang: str,
    out: StrPath,
    lexicon: StrPath | Pairs | None = None,
    src_lm: StrPath | None = None,
    tgt_lm: StrPath | None = None,
    agreement: Agreement | None = None,
    tokenized: bool = False,
    jobs: int | None = None,
    encoding: str | None = None,
    skip_bad: bool = False,
    input_options: InputOptions | None = None,
) -> Trained:
    """Train a model on parallel text, a word list or both, and save it in the folder `out`.

    Either may be a path or an iterable of (source, target) pairs.

    `src_lm` and `tgt_lm` are ARPA or KenLM files over Moses-ready, lower-cased text, which take the
    place of the trigram models of the seed.
    """
    settings = TrainSettings(**locals())
    if seed is None and lexicon is None:
        raise SmtmineError("give parallel text, --lexicon, or both")
    with (
        temporary_files() as files,
        Workspace(Path(out)),  # the lock, and proof that the folder can be written
        temporary_workspace() as work,
        reading(listing_beside(out), settings) as options,
        reporting_compilation(),
    ):
        inputs = Inputs(work, src_lang, tgt_lang, tokenized, options, jobs)
        given = (None if path is None else inputs.file(path) for path in (src_lm, tgt_lm))
        language_models = next(given), next(given)
        for path in filter(None, language_models):
            LanguageModel(path)  # refuses a bad file before the long work
        with prefetching(start_numba, jobs):
            material = Seed.read(
                inputs, files.pairs("seed", seed), files.pairs("lexicon", lexicon), None
            )
        model, _ = material.model(inputs, language_models=language_models, agreement=agreement)
        if not model.about.has_networks:
            log.warning(model.why_untrained)
        publish(model.folder, Path(out))
    return Trained(Path(out), model.about.sentences, model.about.entries)
