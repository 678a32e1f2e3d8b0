"""Sentence alignment within a pair of documents."""
