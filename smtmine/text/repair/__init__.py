"""Repair of crawled text: markup, double encoding, ligatures, footnote marks, wrapped lines."""

from collections.abc import Mapping

KINDS = (
    *("tags", "entities", "doubly encoded characters", "ligatures", "wrapped lines", "hyphens"),
    *("footnote marks", "Markdown marks"),
)


def describe_repairs(counts: Mapping[str, int]) -> str:
    """Such as `tags (12), entities (3)`."""
    return ", ".join(f"{kind} ({counts[kind]:,})" for kind in KINDS if counts.get(kind))
