# Shared by the set-up scripts. Everything they fetch or build goes into one cache outside the checkout.
set -euo pipefail

CACHE="${PULUMI_ZABBIX_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/pulumi-zabbix}"
mkdir -p "$CACHE/bin"

say() { printf '==> %s\n' "$*" >&2; }
fail() { printf 'error: %s\n' "$*" >&2; exit 1; }

# step TITLE COMMAND...: runs a long command with a heartbeat, and shows its output only when it fails.
step() {
  local title=$1 log started=$SECONDS
  shift
  log=$(mktemp)
  say "$title"
  "$@" >"$log" 2>&1 &
  local job=$! shown=$SECONDS
  while kill -0 "$job" 2>/dev/null; do
    sleep 0.3
    if ((SECONDS - shown >= 20)); then
      shown=$SECONDS
      printf '    still working (%ss)\n' $((SECONDS - started)) >&2
    fi
  done
  wait "$job" || { tail -n 40 "$log" >&2; fail "$title: failed; the whole output is in $log"; }
  rm -f "$log"
}

# apt_install PACKAGE...: installs those of Debian's packages that are missing.
apt_install() {
  local missing=() package sudo=()
  command -v apt-get >/dev/null || fail "this set-up needs Debian 12; on other systems see docs/contributing.md"
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  if (($(id -u))); then sudo=(sudo) && sudo -v; fi
  step "Updating the package lists" "${sudo[@]}" sh -c 'apt-get update || true'
  step "Installing ${missing[*]}" "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y --no-install-recommends "${missing[@]}"
}
