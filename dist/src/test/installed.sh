#!/usr/bin/env bash
# Follows docs/operations.md inside an overlay that bin/test-install has made. No systemd runs
# there, so start() does what the units ask for: user, folders, credential and notification.
set -euo pipefail
[[ $$ == 1 ]] || { echo "run bin/test-install instead" >&2 && exit 2; }
cd /tmp
trap 'tail -n 20 /tmp/*.log >&2' ERR

pass() {
  echo "ok    $*"
}

refused() {
  if "$@" >/dev/null 2>&1; then
    echo "FAIL  this worked: $*" >&2
    return 1
  fi
}

install_deb() {
  prefix=/usr
  dpkg --install segy*.deb
}

install_tarball() {
  prefix=/usr/local
  tar -xzf segy*.tar.gz --strip-components=1 --no-overwrite-dir -C $prefix
  $prefix/share/segy/setup
}

# make_token USER LABEL FILE: a SoftHSM token that only the user can reach, in place of an HSM.
make_token() {
  local folder=/var/lib/$1/softhsm pin=$RANDOM$RANDOM$RANDOM
  runuser -u "$1" -- mkdir -p "$folder/tokens"
  echo "directories.tokendir = $folder/tokens" >"$folder/conf"
  SOFTHSM2_CONF=$folder/conf runuser -u "$1" -- \
    softhsm2-util --init-token --free --label "$2" --pin "$pin" --so-pin "$pin" >/dev/null
  echo "$pin" >"/etc/segy/credentials/$2-pin"
  sed -Ei "s|( *)module: .*|\1module: /usr/lib/softhsm/libsofthsm2.so\n\1environment: {SOFTHSM2_CONF: $folder/conf}|" "$3"
}

setting() {
  sed -n "s/^$2=//p" "$prefix/lib/systemd/system/$1.service"
}

await() {
  for _ in {1..900}; do
    "$@" 2>/dev/null && return
    sleep 0.2
  done
  return 1
}

declare -A pids
start() {
  local user credential environment command
  user=$(setting "$1" User)
  credential=$(setting "$1" LoadCredential)
  for kind in Runtime:/run State:/var/lib Cache:/var/cache; do
    install -d -o "$user" -g "$user" -m "$(setting "$1" "${kind%:*}DirectoryMode")" \
      "${kind#*:}/$(setting "$1" "${kind%:*}Directory")"
  done
  install -D -o "$user" -m 400 "${credential#*:}" "/run/credentials/$1/${credential%%:*}"
  socat -u "UNIX-RECV:/run/$1.notify,mode=666" STDOUT >"$1.told" &
  await test -S "/run/$1.notify"
  mapfile -t environment < <(setting "$1" Environment)
  read -ra command <<<"$(setting "$1" ExecStart)"
  # strace notes each call that SystemCallFilter would refuse.
  env "${environment[@]}" "CREDENTIALS_DIRECTORY=/run/credentials/$1" \
    "NOTIFY_SOCKET=/run/$1.notify" WATCHDOG_USEC=2000000 \
    strace -D -f --seccomp-bpf -qq -e signal=none -e "trace=!$allowed" -o "$1.calls" -u "$user" \
    "${command[@]}" 2>"$1.log" &
  pids[$1]=$!
  await grep -q READY=1WATCHDOG=1 "$1.told"
  [[ $(stat -c %U "/proc/${pids[$1]}") == "$user" && $(id -u "$user") != 0 ]]
  grep -Eq '^Max core file size +0 +0' "/proc/${pids[$1]}/limits"
  pass "$1 runs as $user with no core dumps, reports ready and feeds the watchdog"
}

stop() {
  kill "${pids[$1]}"
  wait "${pids[$1]}"
  grep -q STOPPING=1 "$1.told"
  refused grep -Ev '^<[0-7]>\{"time":.*\}$' "$1.log"
  pass "$1 stops with 0, and has logged only JSON"
  cat "$1.calls" >&2
  [[ ! -s $1.calls ]]
  pass "$1 made no system call that its unit forbids"
}

calls_in() {
  local name
  for name in $(systemd-analyze syscall-filter "$1" | sed -e 1d -e 's/#.*//'); do
    if [[ $name == @* ]]; then calls_in "$name"; else echo "$name"; fi
  done
}

allowed_calls() {
  local group
  for group in $(setting segy SystemCallFilter | sed -n 's/^~//p'); do
    calls_in "$group"
  done >forbidden
  calls_in "$(setting segy SystemCallFilter | head -n 1)" | grep -vxFf forbidden | sed 's/^/?/' | paste -sd,
}

"install_$1"
systemd-analyze verify segy.service segy-key-holder.service
runuser -u nobody segy demo | tail -n 1
pass "the $1 installs, and an ordinary user runs the demo"

make_token segy-keys segy-root /etc/segy/key-holder.yaml
make_token segy segy-tls /etc/segy/segy.yaml
sed -i 's/^identities: .*/identities: ["sip:*@police.example", "sip:*@fire.example"]/' /etc/segy/key-holder.yaml
install -d -o segy-keys shares
runuser -u segy-keys -- segy init --config /etc/segy/key-holder.yaml --shares 2/3 --share-dir shares
runuser -u segy-keys -- segy doctor --config /etc/segy/key-holder.yaml | tail -n 1
allowed=$(allowed_calls)
strace -qq -e "trace=!$allowed" -o control.calls nice true
grep -q setpriority control.calls # So a forbidden call would show.
start segy-key-holder
runuser -u segy segy init
start segy

for secret in /etc/segy/credentials/segy-root-pin /run/credentials/segy-key-holder/segy-root-pin \
  /etc/segy/key-holder.yaml "/proc/${pids[segy-key-holder]}/environ"; do
  runuser -u segy-keys -- cat "$secret" >/dev/null
  refused runuser -u segy -- cat "$secret"
done
refused runuser -u segy-keys -- cat /var/lib/segy/segy.db
refused runuser -u nobody segy status
pass "the gateway's user cannot read the root's PIN, nor another user the store or the status"

java -cp "$prefix/share/segy/lib/*:$prefix/share/segy/demo/*" Partners.java \
  "runuser -u segy -- $(setting segy ExecReload)"
segy status | sed -n 1p
runuser -u segy segy doctor | tail -n 1
pass "after a reload, a GMK crosses between two new partners through both services"

stop segy
runuser -u segy segy audit verify
stop segy-key-holder

if [[ $1 == deb ]]; then
  before=$(cat /etc/segy/segy.yaml /etc/segy/credentials/*)
  dpkg --install segy*.deb
  dpkg --purge segy
  [[ ! -e /usr/bin/segy && -s /var/lib/segy/segy.db ]]
  [[ $(cat /etc/segy/segy.yaml /etc/segy/credentials/*) == "$before" ]]
  pass "neither an upgrade nor a purge touches the configuration, the PINs or the store"
fi
