"""The release number, where the build and the stored formats can both read it."""

VERSION = "0.1.0"
