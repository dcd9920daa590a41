#!/usr/bin/env bash
# Runs a command beside a one-node SLURM on loopback. It needs root, and Debian's slurmctld, slurmd,
# slurm-client and munge. It refuses a machine that has a SLURM configuration.
set -euo pipefail
config=/etc/slurm/slurm.conf
if [ -e "$config" ]; then
    echo "$config exists, so this machine may belong to a cluster. Run the test there directly." >&2
    exit 1
fi
state=$(mktemp -d)
chmod 755 "$state"
trap 'kill $(cat "$state"/*.pid /run/munge/munged.pid); rm -r "$config" "$state"' EXIT
mkdir -p "$state"/{controller,node} /run/munge /etc/slurm
chown munge /run/munge
cat > "$config" << END
ClusterName=massmark
SlurmUser=root
SlurmctldHost=$(hostname -s)(127.0.0.1)
NodeName=$(hostname -s) NodeAddr=127.0.0.1 CPUs=$(nproc) RealMemory=12000
PartitionName=test Nodes=ALL Default=YES State=UP
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
StateSaveLocation=$state/controller
SlurmctldPidFile=$state/controller.pid
SlurmdSpoolDir=$state/node
SlurmdPidFile=$state/node.pid
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
MinJobAge=86400
END
runuser -u munge -- munged
slurmctld
slurmd
"$@"
