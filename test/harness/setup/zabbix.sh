#!/usr/bin/env bash
# Unpacks the Zabbix 7.0 and 6.0 frontends and schemas, and the 7.0 daemons, from Debian's packages, without installing them.
. "$(dirname "$0")/steps.sh"

apt_install php-cli php-pgsql php-mbstring php-xml php-bcmath php-gd php-ldap php-curl \
  libcurl3-gnutls libevent-extra-2.1-7 libevent-pthreads-2.1-7 libmodbus5 libodbc2 libopenipmi0 libsnmp40 libssh2-1
compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null || apt_install postgresql

# download TITLE WORK SUITE PACKAGE...: unpacks packages of a Debian suite into WORK/tree.
download() {
  local title=$1 work=$2 suite=$3 mirror package
  shift 3
  mkdir -p "$work/lists/partial" "$work/cache" "$work/tree"
  mirror=$(cat /etc/apt/sources.list /etc/apt/sources.list.d/* 2>/dev/null | grep -v '^#' |
    grep -Eo 'https?://[^ ]+/debian/?( |$)' | head -n 1 || true)
  [[ -n $mirror ]] || fail "no Debian mirror in apt's sources; on other systems see docs/contributing.md"
  echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $suite main" >"$work/sources.list"
  # A private source list leaves the system's apt set-up untouched.
  local apt=(apt-get -o "Dir::Etc::sourcelist=$work/sources.list" -o Dir::Etc::sourceparts=- -o APT::Sandbox::User="$(id -un)"
    -o "Dir::State::lists=$work/lists" -o "Dir::Cache=$work/cache")
  step "Reading Debian's $suite package list" "${apt[@]}" update
  (cd "$work" && step "Downloading $title" "${apt[@]}" download "${@/%//$suite}")
  for package in "$work"/*.deb; do dpkg-deb -x "$package" "$work/tree"; done
}

# frontend VERSION SUITE
frontend() {
  local target="$CACHE/zabbix-$1" work
  [[ -d $target ]] && return
  work=$(mktemp -d "$CACHE/unpack.XXXXXX")
  download "Zabbix $1" "$work" "$2" zabbix-frontend-php zabbix-server-pgsql

  # Debian fixes the path of the configuration; ours takes the database from the environment.
  sed -i "s|const CONFIG_FILE_PATH = .*|const CONFIG_FILE_PATH = '$target/zabbix.conf.php';|" \
    "$work/tree/usr/share/zabbix/include/classes/core/CConfigFile.php"
  cat >"$work/tree/zabbix.conf.php" <<'PHP'
<?php
$DB = ['TYPE' => 'POSTGRESQL', 'SERVER' => '127.0.0.1', 'PORT' => getenv('DB_PORT'), 'DATABASE' => getenv('DB_NAME'),
  'USER' => 'zabbix', 'PASSWORD' => getenv('DB_PASSWORD'), 'SCHEMA' => '', 'ENCRYPTION' => false, 'DOUBLE_IEEE754' => true];
$ZBX_SERVER_NAME = 'pulumi-zabbix';
$IMAGE_FORMAT_DEFAULT = IMAGE_FORMAT_PNG;
PHP
  mv "$work/tree" "$target"
  rm -rf "$work"
}

# The programs of the newer build, whose frontend we use, need a newer C library than Debian 12 has.
daemon() {
  local target="$CACHE/zabbix-daemon" work
  [[ -d $target ]] && return
  work=$(mktemp -d "$CACHE/unpack.XXXXXX")
  download "the Zabbix server and agent" "$work" bookworm-backports zabbix-server-pgsql zabbix-agent
  mv "$work/tree" "$target"
  rm -rf "$work"
}

frontend 7.0 trixie-backports
frontend 6.0 bookworm
daemon
