"""Sentence alignment within a pair of documents, by a pair HMM over groups of sentences."""
