"""This package gives each proposed pair its confidence and closeness, and chooses among pairs."""
