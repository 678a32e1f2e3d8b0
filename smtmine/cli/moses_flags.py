"""Moses' command line, whose flags have one dash and take every word up to the next flag."""

import re
from typing import Any

from typer.core import TyperCommand

_FLAG = re.compile("--?[A-Za-z]")
_JOINED = re.compile("-q+$|-q*(j|f(?!d$|eature|actor)|o(?!sg|wg|utput-))")  # as in -j2 or -qf


class MosesCommand(TyperCommand):
    """Leaves the flags that it does not declare, with their values, in `ctx.meta["flags"]`."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        declared = {name for option in self.get_params(ctx) for name in option.opts}
        has_moses = any(word.partition("=")[0] == "--moses" for word in args)
        own: list[str] = []
        flags: list[str] = ctx.meta.setdefault("flags", [])
        taker = own
        for place, word in enumerate(args):
            if word == "--":
                own += args[place:]
                break
            if _FLAG.match(word):
                is_own = word.partition("=")[0] in declared or _JOINED.match(word)
                taker = own if is_own or (word.startswith("--") and not has_moses) else flags
            is_list = place >= 3 and args[place - 3].lstrip("-") == "n-best-list"
            taker.append("--distinct" if is_list and word == "distinct" else word)
        return super().parse_args(ctx, own)
