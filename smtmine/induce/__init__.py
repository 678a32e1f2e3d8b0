"""Lexicons and phrase pairs from two phrase lists that are not parallel."""
