"""From pairs to a training set: near-duplicates, held-out sets, and selection by domain."""
