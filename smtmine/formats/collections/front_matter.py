"""The front matter of a Markdown file: a header in YAML or TOML whose fields are a record's."""

import re
import tomllib
from typing import Any

from smtmine.text.repair.markdown import FRONT_MATTER

_FIELD = re.compile(r"""^(\w[\w .-]*?)[ \t]*[:=][ \t]*(["']?)(.*?)\2[ \t]*$""", re.MULTILINE)
_OPENING = re.compile(r"\s*(?:---|\+\+\+)[ \t]*[\r\n]+\w[\w.-]*[ \t]*[:=]")
_NO_VALUES = ("true", "false", "null", "~")  # Jekyll's `published: true` is no date


def has_front_matter(head: str) -> bool:
    """Tell from the start of a file whether it has front matter, which may run on beyond it."""
    return bool(FRONT_MATTER.match(head) or _OPENING.match(head))


def split_front_matter(text: str) -> tuple[dict[str, Any], int]:
    """The fields of the header, and the place where the text after it starts."""
    header = FRONT_MATTER.match(text)
    if header is None:
        return {}, 0
    fields = _toml(header[2]) if header[1] == "+++" else _yaml(header[2])
    if not isinstance(fields, dict):  # crawlers often leave a colon or a quote in a title unescaped
        fields = {name: value for name, _, value in _FIELD.findall(header[2])}
    return {name: value for name, value in fields.items() if not _is_flag(value)}, header.end()


def _is_flag(value: Any) -> bool:
    return isinstance(value, bool) or (isinstance(value, str) and value.lower() in _NO_VALUES)


def _toml(header: str) -> Any:
    try:
        return tomllib.loads(header)
    except (tomllib.TOMLDecodeError, RecursionError):
        return None


def _yaml(header: str) -> Any:
    """Every value stays a string, so the Norwegian `no` is not false and the id `010` is not 8."""
    import yaml

    try:
        return yaml.load(header, yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError):
        return None
