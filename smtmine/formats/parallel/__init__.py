"""Readers and writers of parallel text and word lists: prefixes, TMX, XLIFF and tables."""
