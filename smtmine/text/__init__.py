"""From bytes to sentences, tokens and integer arrays."""
