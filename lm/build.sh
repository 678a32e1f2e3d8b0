#!/usr/bin/env bash
# Build a large language model with KenLM's own tools, which sort on disk.
#
#   lm/build.sh LANG NAME TEXT...
#
# TEXT is raw text, one sentence a line, perhaps compressed. The results are NAME.arpa.gz and
# NAME.binary. Settings come from the environment; see lm/README.md.
set -euo pipefail

if (($# < 3)); then
    echo "usage: $0 LANG NAME TEXT..." >&2
    exit 2
fi
lang=$1 name=$2
shift 2

tools=${KENLM:+$KENLM/}
for tool in lmplz build_binary; do
    if ! command -v "$tools$tool" >/dev/null; then
        echo "$0: cannot find $tools$tool; set KENLM to the folder that holds it" >&2
        exit 1
    fi
done
read -ra prune <<<"${PRUNE:-0}"
read -ra structure <<<"${STRUCTURE:-probing}"

scratch=$(mktemp -d)
trap 'rm -rf "$scratch" "$name".{arpa.gz,binary}.partial' EXIT

for text in "$@"; do
    smtmine tokenize "$text" -l "$lang" --case lower || exit
done |
    "${tools}lmplz" --order "${ORDER:-5}" --memory "${MEMORY:-50%}" --temp_prefix "$scratch/" \
        --prune "${prune[@]}" --discount_fallback >"$scratch/arpa"

"${tools}build_binary" -T "$scratch/" "${structure[@]}" "$scratch/arpa" "$name.binary.partial"
gzip <"$scratch/arpa" >"$name.arpa.gz.partial"
mv "$name.arpa.gz.partial" "$name.arpa.gz"
mv "$name.binary.partial" "$name.binary"
