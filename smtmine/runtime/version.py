"""The release number, where the build and the stored formats can both read it."""

VERSION = "0.3.0"

# Those that can change results.
_LIBRARIES = (
    *("numpy", "scipy", "numba"),
    *("sentencepiece", "py3langid"),
    *("sacremoses", "sentencex", "rjieba", "opencc", "icu4py", "anyascii", "ftfy", "regex"),
)


def installed_versions() -> dict[str, str]:
    import platform
    from importlib import metadata  # too slow for --help

    libraries = {name: metadata.version(name) for name in _LIBRARIES}
    return {"smtmine": VERSION, "python": platform.python_version(), **libraries}
