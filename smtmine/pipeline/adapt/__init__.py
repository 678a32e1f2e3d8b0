"""The BLEU loop, and the translation systems that it builds."""
