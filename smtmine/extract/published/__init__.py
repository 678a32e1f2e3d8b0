"""Models A and B, force decoding, and the two baselines, as published."""
