"""Finding parallel sentences and fragments in candidate pairs, and how sure each one is."""
