"""Our own search for parallel fragments."""
