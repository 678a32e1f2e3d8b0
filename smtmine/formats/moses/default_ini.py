"""The moses.ini that `train-model.perl` writes, and the names of the files behind it."""

from collections.abc import Sequence
from pathlib import Path

from smtmine.formats.moses.moses_ini import spell_path

PHRASE_TABLE, RULE_TABLE, GLUE_FILE = "phrase-table.gz", "rule-table.gz", "glue-grammar"
REORDERING_TABLE = "reordering-table.wbe-msd-bidirectional-fe.gz"
RELATIVES_TABLE = "phrase-table.relatives.gz"

_FACTORS = "input-factor=0 output-factor=0"
_PHRASE_BASED = f"""\
[input-factors]
0

[mapping]
0 T 0{{path}}

[distortion-limit]
6

[feature]
UnknownWordPenalty
WordPenalty
PhrasePenalty
PhraseDictionaryMemory name=TranslationModel0 num-features=4 path={{table}} {_FACTORS}
LexicalReordering name=LexicalReordering0 num-features=6 type=wbe-msd-bidirectional-fe-allff \
{_FACTORS} path={{second}}
Distortion
{{features}}

[weight]
UnknownWordPenalty0= 1
WordPenalty0= -1
PhrasePenalty0= 0.2
TranslationModel0= 0.2 0.2 0.2 0.2
LexicalReordering0= 0.3 0.3 0.3 0.3 0.3 0.3
Distortion0= 0.3
{{weights}}
"""
_HIERARCHICAL = f"""\
[input-factors]
0

[mapping]
0 T 0
1 T 1

[cube-pruning-pop-limit]
1000

[non-terminals]
X

[search-algorithm]
3

[inputtype]
3

[max-chart-span]
20
1000

[feature]
UnknownWordPenalty
WordPenalty
PhrasePenalty
PhraseDictionaryMemory name=TranslationModel0 num-features=4 path={{table}} {_FACTORS}
PhraseDictionaryMemory name=TranslationModel1 num-features=1 path={{second}} {_FACTORS} \
tuneable=true
{{features}}

[weight]
UnknownWordPenalty0= 1
WordPenalty0= -1
PhrasePenalty0= 0.2
TranslationModel0= 0.2 0.2 0.2 0.2
TranslationModel1= 1
{{weights}}
"""


def new_ini(
    path: Path,
    tables: Path,
    lms: Sequence[tuple[Path, int]],
    hierarchical: bool,
    relatives: bool = False,
) -> str:
    """What `train-model.perl` would write to `path` for a folder of tables, and for language
    models with their orders. `relatives` adds that table, as a second decoding path."""
    names = (RULE_TABLE, GLUE_FILE) if hierarchical else (PHRASE_TABLE, REORDERING_TABLE)
    table, second = (spell_path(tables / name, path) for name in names)
    features = [
        f"KENLM name=LM{number} factor=0 path={spell_path(lm, path)} order={order}"
        for number, (lm, order) in enumerate(lms)
    ]
    weights = [f"LM{number}= {0.5 / len(lms):g}" for number in range(len(lms))]
    if relatives:
        arguments = f"num-features=4 path={spell_path(tables / RELATIVES_TABLE, path)} {_FACTORS}"
        features.append(f"PhraseDictionaryMemory name=TranslationModel1 {arguments}")
        weights.append("TranslationModel1= 0.2 0.2 0.2 0.2")
    return (_HIERARCHICAL if hierarchical else _PHRASE_BASED).format(
        table=table,
        second=second,
        path="\n1 T 1" * relatives,
        features="\n".join(features),
        weights="\n".join(weights),
    )
