#!/usr/bin/env bash
# Unpacks the Zabbix 7.0 and 6.0 frontends and database schemas from Debian's packages, without installing them.
. "$(dirname "$0")/common.sh"

apt_install php-cli php-pgsql php-mbstring php-xml php-bcmath php-gd php-ldap php-curl
compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null || apt_install postgresql

# unpack VERSION SUITE
unpack() {
  local target="$CACHE/zabbix-$1" work mirror
  [[ -d $target ]] && return
  work=$(mktemp -d "$CACHE/unpack.XXXXXX")
  mkdir -p "$work/lists/partial" "$work/cache" "$work/tree"
  mirror=$(cat /etc/apt/sources.list /etc/apt/sources.list.d/* 2>/dev/null | grep -v '^#' |
    grep -Eo 'https?://[^ ]+/debian/?( |$)' | head -n 1 || true)
  [[ -n $mirror ]] || fail "no Debian mirror in apt's sources; on other systems see docs/contributing.md"
  echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $2 main" >"$work/sources.list"
  # A private source list leaves the system's apt set-up untouched.
  local apt=(apt-get -o "Dir::Etc::sourcelist=$work/sources.list" -o Dir::Etc::sourceparts=- -o APT::Sandbox::User="$(id -un)"
    -o "Dir::State::lists=$work/lists" -o "Dir::Cache=$work/cache")
  step "Reading Debian's $2 package list" "${apt[@]}" update
  (cd "$work" && step "Downloading Zabbix $1" "${apt[@]}" download "zabbix-frontend-php/$2" "zabbix-server-pgsql/$2")
  for package in "$work"/*.deb; do dpkg-deb -x "$package" "$work/tree"; done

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

unpack 7.0 trixie-backports
unpack 6.0 bookworm
