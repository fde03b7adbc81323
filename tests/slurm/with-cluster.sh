#!/usr/bin/env bash
# Runs a command on a private SLURM cluster of two nodes with four CPUs each. Needs root.
#
# usage: tests/slurm/with-cluster.sh COMMAND...
#
# The cluster has its own network (the loopback interface alone), process and mount namespaces. It
# cannot reach or be reached by another SLURM, and the kernel ends its daemons when the command ends.
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname "$(readlink -f "$0")")/../../jobs/common.sh"
PATH=$PATH:/usr/sbin:/sbin

if (($$ != 1)); then
  exec unshare --net --uts --pid --fork --kill-child --mount-proc bash "$0" "$@"
fi

ip link set lo up
ip address add 127.0.0.2/8 dev lo
ip address add 127.0.0.3/8 dev lo
hostname localhost
# The cluster's state vanishes with the namespace.
mount -t tmpfs -o mode=755 cluster /run
state=/run/cluster
mkdir -p $state/{controller,spool} /run/munge
printf '127.0.0.%s\n' '1 localhost' '2 node1' '3 node2' >$state/hosts
mount --bind $state/hosts /etc/hosts

unset "${!SLURM_@}" "${!SBATCH_@}"
export SLURM_CONF=$state/slurm.conf
cat >$SLURM_CONF <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/spool
TmpFS=$state/spool
SlurmctldPidFile=$state/controller.pid
SlurmdPidFile=$state/%n.pid
SlurmctldLogFile=$state/controller.log
SlurmdLogFile=$state/%n.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
# The test machine may be so busy that a job needs a moment past its limit.
OverTimeLimit=1
SlurmdParameters=config_overrides
# A requeued job waits until its credential expires: two minutes by default.
AuthInfo=cred_expire=5
SchedulerParameters=sched_interval=1,batch_sched_delay=0
GresTypes=gpu
NodeName=node1 Port=6821 CPUs=4 Gres=gpu:2
NodeName=node2 Port=6822 CPUs=4 Gres=gpu:2
PartitionName=all Nodes=ALL Default=YES
CONF
# SLURM hands out a GPU only if it has a device file. These are copies of /dev/null.
mknod $state/gpu0 c 1 3
mknod $state/gpu1 c 1 3
echo "Name=gpu File=$state/gpu[0-1]" >$state/gres.conf

mungekey --create --keyfile $state/munge.key
munged --key-file $state/munge.key --log-file $state/munge.log --seed-file $state/munge.seed
slurmctld
# Like a real node, each has its own name, spool folder and shared memory.
for node in node1 node2; do
  unshare --uts --mount sh -ec "hostname $node
    mount -t tmpfs $node $state/spool
    mount -t tmpfs $node /dev/shm
    slurmd -N $node"
done

for ((tries = 0; ; ++tries)); do
  [[ $(sinfo --noheader --states=idle --format=%D 2>/dev/null) == 2 ]] && break
  if ((tries == 150)); then
    tail -n 20 $state/*.log >&2
    echo "with-cluster: SLURM did not start" >&2
    exit 1
  fi
  sleep 0.2
done

use_local_mpi
# The nodes share no memory, so they use TCP. Open MPI shuns the loopback interface unless it is named.
export OMPI_MCA_btl=self,tcp OMPI_MCA_btl_tcp_if_include=lo UCX_TLS=self,tcp UCX_NET_DEVICES=lo
"$@"
