"""The moses.ini that `train-model.perl` writes, and the names of the files behind it."""

from pathlib import Path

from smtmine.formats.moses_ini import spell_path

PHRASE_TABLE, RULE_TABLE, GLUE_FILE = "phrase-table.gz", "rule-table.gz", "glue-grammar"
REORDERING_TABLE = "reordering-table.wbe-msd-bidirectional-fe.gz"

_FACTORS = "input-factor=0 output-factor=0"
_PHRASE_BASED = f"""\
[input-factors]
0

[mapping]
0 T 0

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
KENLM name=LM0 factor=0 path={{lm}} order={{order}}

[weight]
UnknownWordPenalty0= 1
WordPenalty0= -1
PhrasePenalty0= 0.2
TranslationModel0= 0.2 0.2 0.2 0.2
LexicalReordering0= 0.3 0.3 0.3 0.3 0.3 0.3
Distortion0= 0.3
LM0= 0.5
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
KENLM name=LM0 factor=0 path={{lm}} order={{order}}

[weight]
UnknownWordPenalty0= 1
WordPenalty0= -1
PhrasePenalty0= 0.2
TranslationModel0= 0.2 0.2 0.2 0.2
TranslationModel1= 1
LM0= 0.5
"""


def new_ini(path: Path, tables: Path, lm: Path, order: int, hierarchical: bool) -> str:
    """What `train-model.perl` would write to `path` for a folder of tables."""
    names = (RULE_TABLE, GLUE_FILE) if hierarchical else (PHRASE_TABLE, REORDERING_TABLE)
    table, second, model = (spell_path(file, path) for file in (*map(tables.joinpath, names), lm))
    template = _HIERARCHICAL if hierarchical else _PHRASE_BASED
    return template.format(table=table, second=second, lm=model, order=order)
