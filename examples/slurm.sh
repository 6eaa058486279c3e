#!/usr/bin/env bash
# Runs a repolar command as a Slurm job array of shards, followed by a job that merges them.
#
#   slurm.sh SHARDS build STUDY --out DIR --cache SHARED_DIR
#   slurm.sh SHARDS analyze STUDY --out DIR --cache SHARED_DIR
#   slurm.sh SHARDS simulate --preset paper --seed 1 --out SHARED_DIR
#
# REPOLAR is the command (default: repolar). It may be several words, as in "node /opt/repolar/cli/repolar.js".
# CPUS is the cores of each job (default: 1).
# ONLY=3,7 redoes just those shards and merges again. sbatch's own variables, such as SBATCH_PARTITION
# and SBATCH_TIMELIMIT, apply as usual.
set -euo pipefail

if [[ $# -lt 2 || ! $1 =~ ^[1-9][0-9]*$ ]]; then
  sed -n '2,11s/^# \{0,1\}//p' "$0" >&2
  exit 2
fi
shards=$1
command=$2
shift 2
cpus=${CPUS:-1}
# The path of a program is one word even if it holds spaces.
repolar=("${REPOLAR:-repolar}")
if [[ ! -f ${repolar[0]} ]]; then read -r -a repolar <<<"${repolar[0]}"; fi

# A job's words travel as its arguments, never as script text, so no path is read as shell code.
submit() {
  sbatch --parsable --cpus-per-task "$cpus" "$@" <<'JOB' | cut -d ';' -f 1
#!/usr/bin/env bash
shards=$1
shift
if [[ -n ${SLURM_ARRAY_TASK_ID:-} ]]; then exec "$@" --shard "$SLURM_ARRAY_TASK_ID/$shards"; fi
exec "$@" --merge "$shards"
JOB
}

shard_command=$command
if [[ $command == build ]]; then shard_command=analyze; fi
array=$(submit --job-name repolar-shard --array "${ONLY:-1-$shards}" --output 'repolar-%A_%a.log' \
  /dev/stdin "$shards" "${repolar[@]}" "$shard_command" "$@" --threads "$cpus")

# The merge runs even if a shard failed, so that its log names the shards to redo.
merge=$(submit --job-name repolar-merge --dependency "afterany:$array" --output 'repolar-merge-%j.log' \
  /dev/stdin "$shards" "${repolar[@]}" "$command" "$@" --threads "$cpus")
echo "Shards: job $array. Merge: job $merge, which logs to repolar-merge-$merge.log."
