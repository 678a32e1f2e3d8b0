"""Mine Moses training data from comparable corpora."""
