"""What `export` reads from a finished run, and how it writes each format."""
