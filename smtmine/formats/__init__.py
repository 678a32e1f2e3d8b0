"""The readers and writers of every file: a folder for each kind, and a module for each format."""
