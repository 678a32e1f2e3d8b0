"""From two collections to the sentence pairs that are worth a closer look."""
