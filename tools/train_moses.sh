#!/usr/bin/env bash
# Train, tune and test a phrase-based Moses system on a seed plus what smtmine mined.
#
#   tools/train_moses.sh MOSES SRC TGT SEED MINED DEV TEST WORK
#
# MOSES is a Moses checkout with bin/ and scripts/. SEED, DEV and TEST are prefixes of raw text, as
# in DEV.SRC and DEV.TGT. MINED is the output folder of `smtmine mine`. smtmine prepares and links
# the text, so GIZA++ is not needed; everything else is done by Moses' own tools.
set -euo pipefail

if (($# != 8)); then
    echo "usage: $0 MOSES SRC TGT SEED MINED DEV TEST WORK" >&2
    exit 2
fi
moses=$(realpath "$1") src=$2 tgt=$3 seed=$4 mined=$5 dev=$6 test=$7
mkdir -p "$8"
work=$(realpath "$8")
jobs=${JOBS:-$(nproc)}

# 1. Text: the seed is prepared as the mined corpus already is.
smtmine clean "$seed" -s "$src" -t "$tgt" -o "$work/seed"
for lang in "$src" "$tgt"; do
    prepare=(smtmine tokenize -l "$lang" --case lower)
    "${prepare[@]}" "$work/seed.$lang" | cat - "$mined/corpus.$lang" >"$work/train.$lang"
    "${prepare[@]}" "$dev.$lang" -o "$work/dev.$lang"
    "${prepare[@]}" "$test.$lang" -o "$work/test.$lang"
done

# 2. Word links, in place of steps 1 to 3 of train-model.perl.
smtmine align "$work/train" -s "$src" -t "$tgt" --tokenized -o "$work/aligned.smtmine"

# 3. Language model.
"$moses/bin/lmplz" --order 4 --memory 20% --temp_prefix "$work/" --discount_fallback \
    <"$work/train.$tgt" >"$work/lm.arpa"
"$moses/bin/build_binary" "$work/lm.arpa" "$work/lm.binary"

# 4. Tables. `smtmine tables` writes the same ones.
rm -rf "$work/model" "$work/tuning" # Moses' scripts would reuse the files of an earlier run
mkdir "$work/model"
"$moses/scripts/training/train-model.perl" --first-step 4 --cores "$jobs" --root-dir "$work" \
    --corpus "$work/train" --f "$src" --e "$tgt" \
    --alignment-file "$work/aligned" --alignment smtmine \
    --reordering msd-bidirectional-fe --lm "0:4:$work/lm.binary:8"

# 5. Weights.
"$moses/scripts/training/mert-moses.pl" "$work/dev.$src" "$work/dev.$tgt" \
    "$moses/bin/moses" "$work/model/moses.ini" --working-dir "$work/tuning" \
    --mertdir "$moses/bin" --decoder-flags "-threads $jobs -v 0" \
    --maximum-iterations "${ITERATIONS:-25}" --return-best-dev

# 6. Test.
"$moses/bin/moses" -f "$work/tuning/moses.ini" -threads "$jobs" -v 0 <"$work/test.$src" |
    smtmine detokenize -l "$tgt" -o "$work/test.out"
smtmine eval bleu "$work/test.out" "$test.$tgt" -t "$tgt" --lowercase
