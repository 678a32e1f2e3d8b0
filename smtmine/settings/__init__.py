"""The settings of each command: one record that holds every option, its default and its help.

A record is a frozen dataclass, put together from groups of settings that commands share. Typer
reads the command line's options from its fields, and the command's Python function fills the same
record from its keyword arguments.

To add an option, add a field here and a keyword of the same name to the function in `commands/`.
"""
