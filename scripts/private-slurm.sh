#!/usr/bin/env bash
# A one-node Slurm for tests. It listens on loopback only, and keeps its key, sockets, state and logs in one folder.
#   private-slurm.sh install       Debian's slurm-wlm and munge, with their own services left off
#   private-slurm.sh start DIR     then use it with: export SLURM_CONF=DIR/slurm.conf
#   private-slurm.sh stop DIR
#   private-slurm.sh run COMMAND…  starts one in a temporary folder, runs the command, and always stops it
set -euo pipefail
PATH=$PATH:/usr/sbin

fail() {
  echo "private-slurm: $*" >&2
  exit 1
}

is_installed() { hash slurmctld slurmd sbatch munged 2>/dev/null; }

# Gives a command 30 seconds to come true.
await() {
  local deadline=$((SECONDS + 30))
  until "$@"; do
    ((SECONDS < deadline)) || return 1
    sleep 0.2
  done
}

install() {
  if is_installed; then return; fi
  ((EUID == 0)) || exec sudo "$0" install
  local services=(slurmctld slurmd) policy=/usr/sbin/policy-rc.d
  hash munged 2>/dev/null || services+=(munge)
  # Debian starts a service as it installs it, unless this file forbids that.
  if [[ ! -e $policy ]]; then
    trap 'rm -f /usr/sbin/policy-rc.d' EXIT
    printf '#!/bin/sh\nexit 101\n' >$policy
    chmod +x $policy
  fi
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends slurm-wlm munge
  for service in "${services[@]}"; do
    update-rc.d "$service" disable
    rm -f "/etc/systemd/system/multi-user.target.wants/$service.service"
  done
}

free_ports() {
  node -e '
    const servers = [0, 1].map(() => require("node:net").createServer().listen(0, "127.0.0.1"));
    servers[1].on("listening", () => {
      console.log(servers.map((server) => server.address().port).join(" "));
      servers.forEach((server) => server.close());
    });'
}

configure() {
  local host address controller_port node_port
  host=$(hostname -s)
  # With NoInAddrAny, the daemons listen on the address of the machine's name.
  address=$(getent ahostsv4 "$(hostname)" | awk 'NR == 1 { print $1 }') || true
  [[ $address == 127.* ]] || fail "$(hostname) must stand for 127.0.0.1 in /etc/hosts, or others could reach this Slurm."
  read -r controller_port node_port < <(free_ports)
  cat >"$SLURM_CONF" <<CONF
ClusterName=private
SlurmctldHost=$host($address)
SlurmctldPort=$controller_port
SlurmdPort=$node_port
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthType=auth/munge
AuthInfo=socket=$dir/munge.socket
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/spool
SlurmctldPidFile=$dir/slurmctld.pid
SlurmdPidFile=$dir/slurmd.pid
SlurmctldLogFile=$dir/slurmctld.log
SlurmdLogFile=$dir/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
KillWait=10
# The node claims 8 CPUs whatever it has, so that tasks run side by side.
SlurmdParameters=config_overrides
NodeName=$host NodeAddr=$address CPUs=8 RealMemory=8000
PartitionName=main Nodes=ALL Default=YES State=UP
CONF
}

is_idle() { [[ $(sinfo --noheader --format=%T 2>/dev/null) == idle ]]; }
is_empty() { [[ -z $(squeue --noheader 2>/dev/null) ]]; }
# A number in a stale file may since have gone to some other process.
is_running() { [[ -s $dir/$1.pid ]] && grep -qsaF "$dir/" "/proc/$(cat "$dir/$1.pid" 2>/dev/null)/cmdline"; }
has_ended() { ! is_running "$1"; }

use_folder() {
  dir=$(realpath -m "${1:?Give a folder.}")
  [[ $dir =~ ^[A-Za-z0-9_./-]+$ ]] || fail "slurm.conf cannot name $dir. Choose a folder with a plain name."
  export SLURM_CONF=$dir/slurm.conf
}

start() {
  is_installed || fail "Slurm is not installed. Run: $0 install"
  has_ended munged || fail "One is running in $dir already."
  mkdir -p "$dir"/{state,spool}
  # munged refuses a socket that not everyone can reach.
  chmod a+x "$dir"
  configure
  (umask 077 && head -c 128 /dev/urandom >"$dir/munge.key")
  munged --key-file="$dir/munge.key" --socket="$dir/munge.socket" --pid-file="$dir/munged.pid" \
    --log-file="$dir/munged.log" --seed-file="$dir/munged.seed"
  if ! { slurmctld -c -f "$SLURM_CONF" && slurmd -f "$SLURM_CONF" && await is_idle; }; then
    tail -n 20 "$dir"/*.log >&2
    stop
    fail 'Slurm did not start.'
  fi
}

stop() {
  if is_running slurmctld; then
    scancel --partition=main || true
    await is_empty || true
  fi
  for daemon in slurmd slurmctld munged; do
    if is_running $daemon; then
      kill "$(<"$dir/$daemon.pid")"
      await has_ended $daemon || kill -KILL "$(<"$dir/$daemon.pid")"
    fi
  done
}

case ${1:-} in
install) install ;;
start)
  use_folder "${2:-}"
  start
  echo "export SLURM_CONF=$SLURM_CONF"
  ;;
stop)
  use_folder "${2:-}"
  stop
  ;;
run)
  use_folder "$(mktemp -d)"
  # The daemons leave this process group, so no signal may end the script before it has stopped them.
  trap 'exit 1' HUP INT PIPE TERM
  trap 'trap "" HUP INT PIPE TERM; set +e; stop; rm -rf "$dir"' EXIT
  start
  VARVE_PRIVATE_SLURM=1 "${@:2}"
  ;;
*) fail 'Give one of: install, start DIR, stop DIR, run COMMAND' ;;
esac
