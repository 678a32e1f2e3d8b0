"""The counted lexicon, the parts of words, and likeness of spelling."""
