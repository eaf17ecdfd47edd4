#!/usr/bin/env bash
# Runs a sweep as a job array on a private one-node Slurm, on loopback. It needs root, and Debian's slurm-wlm and munge.
set -euo pipefail
cd "$(dirname "$0")/../.."
node scripts/build/ensure.mjs
shockfit=(node "$PWD/dist/cli.cjs")
home=$(mktemp -d)
chmod 755 "$home"
trap 'kill $(jobs -p) 2>/dev/null; wait; rm -rf "$home"' EXIT
cd "$home"

mkdir state spool
head -c 128 /dev/urandom >munge.key
chmod 600 munge.key
host=$(hostname -s)
export SLURM_CONF=$home/slurm.conf
cat >slurm.conf <<CONF
ClusterName=loopback
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$home/munge.socket
StateSaveLocation=$home/state
SlurmdSpoolDir=$home/spool
SlurmctldPidFile=$home/slurmctld.pid
SlurmdPidFile=$home/slurmd.pid
ProctrackType=proctrack/pgid
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=$host NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=ALL Default=YES State=UP
CONF
munged --foreground --force --key-file=munge.key --socket="$home/munge.socket" --pid-file=munge.pid --seed-file=munge.seed 2>munge.log &
sleep 1
slurmctld -D 2>slurmctld.log &
slurmd -D 2>slurmd.log &
for _ in $(seq 30); do [[ $(sinfo -h -o %t 2>/dev/null) == idle ]] && break || sleep 1; done
[[ $(sinfo -h -o %t) == idle ]] || { tail ./*.log; exit 1; }
sinfo --version

"${shockfit[@]}" sweep paraboloid --vary mach=3..8:41 --slurm 4 --out "Mach sweep"
sbatch --wait --array=1,2,4 "Mach sweep/sweep.sbatch"
if "${shockfit[@]}" merge "Mach sweep" 2>refusal; then echo "The merge missed a missing shard" && exit 1; fi
grep 'missing: 3' refusal
sbatch --wait "Mach sweep/sweep.sbatch"
"${shockfit[@]}" merge "Mach sweep" | grep '41 converged'
grep -q '^5,3.5,converged,0.107141[0-9]*,0.742666' "Mach sweep/sweep.csv"
echo "The job array ran and merged."
