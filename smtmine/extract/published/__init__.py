"""The published extractors: Models A and B, force decoding, PESA, and Munteanu and Marcu."""
