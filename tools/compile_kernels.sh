#!/usr/bin/env bash
# Run each kind of job once on the sample, so that its kernels are compiled and cached.
# The image does this when it is built. On a cluster, do it once before starting many workers.
set -euo pipefail
sample=$(python -I -c 'from smtmine.commands.demo import SAMPLE; print(SAMPLE)')
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
cp "$sample"/* .
paste seed.es seed.en >seed.tsv
languages=(-s es -t en -q)
news=(news.es.jsonl news.en.jsonl)

smtmine demo -q -o demo
smtmine mine seed.es seed.en "${languages[@]}" --model demo/model -o undated
smtmine retrieve "${news[@]}" -q --model demo/model -o candidates.tsv
smtmine retrieve "${news[@]}" -q --model demo/model --preset high-recall -o overlapping.tsv
for method in auto model-a model-b force-decode munteanu pesa; do
    smtmine extract candidates.tsv -q --model demo/model --method "$method" -o pairs.tsv
done
smtmine score seed.tsv -q --model demo/model -o scored.tsv
for agreement in none hard soft segment; do
    smtmine align seed "${languages[@]}" --agreement "$agreement" --symmetrize grow-diag -o links
done
smtmine induce seed.es seed.en "${languages[@]}" --lexicon demo/lexicon.tsv -o induced
smtmine lm train demo/corpus.en -q --order 3 -o en.arpa
smtmine tables demo/corpus "${languages[@]}" --links demo/corpus.links --lm en.arpa --hierarchical -o rules
head -n 20 seed.tsv >dev.tsv
smtmine adapt "${news[@]}" "${languages[@]}" --seed seed --dev dev.tsv --test dev.tsv --rounds 1 -o adapted
