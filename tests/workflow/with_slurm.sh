#!/usr/bin/env bash
# Runs a command beside a one-node Slurm of its own:  with_slurm.sh COMMAND [ARGUMENT ...]
#
# It needs root. Daemons and command share private network, mount and process namespaces, so they see only
# loopback and their own /etc/slurm, and none of them outlives this script.
set -euo pipefail

if [ -z "${PIGGYNAV_TEST_SLURM:-}" ]; then
  if [ "$(id -u)" != 0 ]; then
    echo "$0: a private Slurm needs root" >&2
    exit 2
  fi
  if ! type slurmctld slurmd sbatch munged ip >/dev/null 2>&1; then
    apt-get update -qq
    apt-get install -qq --yes slurmctld slurmd slurm-client munge iproute2
  fi
  PIGGYNAV_TEST_SLURM=$(mktemp -d)
  export PIGGYNAV_TEST_SLURM
  trap 'rm -rf "$PIGGYNAV_TEST_SLURM"' EXIT
  unshare --net --pid --mount-proc --kill-child "$0" "$@"
  exit
fi

dir=$PIGGYNAV_TEST_SLURM
host=$(hostname -s)
chmod 755 "$dir"
mkdir -m 755 "$dir"/{etc,state,spool,log,munge}
cat >"$dir/etc/slurm.conf" <<CONF
ClusterName=local
SlurmctldHost=$host(127.0.0.1)
SlurmUser=root
SlurmdUser=root
AuthType=auth/munge
AuthInfo=socket=$dir/munge/socket
CredType=cred/munge
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/spool
SlurmctldPidFile=$dir/slurmctld.pid
SlurmdPidFile=$dir/slurmd.pid
SlurmctldLogFile=$dir/log/slurmctld.log
SlurmdLogFile=$dir/log/slurmd.log
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
AccountingStorageType=accounting_storage/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core
SchedulerParameters=batch_sched_delay=0
ReturnToService=2
MinJobAge=3600
NodeName=$host NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000 State=UNKNOWN
PartitionName=debug Nodes=ALL Default=YES MaxTime=INFINITE State=UP
CONF
mount --bind "$dir/etc" /etc/slurm  # Snakemake's job steps drop SLURM_CONF
unset SLURM_CONF

ip link set lo up
ip address add 127.0.0.2/8 dev lo  # with 127.0.0.1 alone, the daemons resolve no address and die

mungekey --create --keyfile="$dir/munge/key"
munged --key-file="$dir/munge/key" --socket="$dir/munge/socket" --pid-file="$dir/munged.pid" \
  --log-file="$dir/log/munged.log" --seed-file="$dir/munge/seed"
slurmctld
slurmd
for _ in $(seq 60); do
  if [ "$(sinfo --noheader --format=%T 2>/dev/null)" = idle ]; then
    "$@"
    exit
  fi
  sleep 0.5
done
echo "$0: Slurm did not start" >&2
tail "$dir"/log/* >&2
exit 1
