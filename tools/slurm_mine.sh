#!/usr/bin/env bash
# An example Slurm job: a Dask cluster within one allocation, and `smtmine mine` on it.
#
#   sbatch tools/slurm_mine.sh es.jsonl.gz en.jsonl.gz -s es -t en --model model -o mined
#
# smtmine, the input and the output must lie on a file system that every node sees. After a time
# limit or a pre-emption, the same command goes on where it stopped. Dask trusts its network: see
# docs/farm.md for TLS.
#SBATCH --job-name=smtmine
#SBATCH --ntasks=32
#SBATCH --cpus-per-task=2
#SBATCH --mem-per-cpu=2G
#SBATCH --time=12:00:00
#SBATCH --requeue
set -euo pipefail

smtmine compile # once, and not on every worker; kernels that are cached are only loaded

contact=$PWD/scheduler-$SLURM_JOB_ID.json
rm -f "$contact" # a requeued job keeps its id
trap 'kill $(jobs -p); rm -f "$contact"' EXIT
no_dashboard=(--no-dashboard --dashboard-address 127.0.0.1:0)

dask scheduler --host "$SLURMD_NODENAME" --port 0 --scheduler-file "$contact" "${no_dashboard[@]}" &
for _ in {1..120}; do
    [[ -s $contact ]] && break
    sleep 1
done
address=$(python -c 'import json, sys; print(json.load(sys.stdin)["address"])' <"$contact")

# The threads of a worker share one copy of the model. Slurm, not Dask, limits their memory.
srun --cpus-per-task="$SLURM_CPUS_PER_TASK" --kill-on-bad-exit=0 \
    dask worker "$address" --nthreads "$SLURM_CPUS_PER_TASK" --memory-limit 0 "${no_dashboard[@]}" &

smtmine mine "$@" --scheduler "$address"
