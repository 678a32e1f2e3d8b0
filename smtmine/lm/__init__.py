"""Language models: Kneser-Ney estimation, and queries through KenLM."""

from smtmine.formats.moses.arpa import NgramModel, write_arpa
from smtmine.lm.kneser_ney import estimate
from smtmine.lm.scoring import LanguageModel

__all__ = ["LanguageModel", "NgramModel", "estimate", "write_arpa"]
