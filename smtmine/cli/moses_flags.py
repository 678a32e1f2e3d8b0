"""Moses' command line, whose flags have one dash or two and take the words up to the next."""

import re
from typing import Any

from typer.core import TyperCommand

_FLAG = re.compile("--?[A-Za-z]")
_JOINED = re.compile("-q+$|-q*(j|f(?!d$|eature|actor)|o(?!sg|wg|utput-))")  # as in -j2 or -qf
# With two dashes, any other unknown name is taken for a slip, unless --moses is given.
_OF_MOSES = re.compile(
    r"--(?:b|beam-threshold|cb[dp]|cube-pruning-[\w-]+|dpb|decoding-graph-backoff|search-algorithm"
    r"|max-[\w-]+|(?:in|out)put-(?:factors|search-graph|unknowns)|inputtype|weight(?:-[\w-]+)?"
    r"|feature(?:-[\w-]+)?|mapping|mbr(?:-[\w-]+)?|minimum-bayes-risk|mp|monotone-at-punctuation"
    r"|du|drop-unknown|mark-unknown|xml-input|t|report-[\w-]+|print-[\w-]+|n-best-[\w-]+"
    r"|alignment-output-file|show-weights|stack-diversity|translation-[\w-]+)"
)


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
            name, _, value = word.partition("=")
            is_moses = name[1:] in declared or _OF_MOSES.fullmatch(name)
            if word.startswith("--") and name not in declared and is_moses:
                taker = own if name[1:] in declared else flags
                taker += filter(None, (name[1:], value))
                continue
            if _FLAG.match(word):
                is_own = name in declared or _JOINED.match(word)
                taker = own if is_own or (word.startswith("--") and not has_moses) else flags
            is_list = place >= 3 and args[place - 3].lstrip("-") == "n-best-list"
            taker.append("--distinct" if is_list and word == "distinct" else word)
        return super().parse_args(ctx, own)
