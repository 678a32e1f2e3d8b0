"""Our own arrays on disk, as against users' files."""
