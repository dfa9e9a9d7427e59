#!/usr/bin/env bash
# Builds the Pulumi CLI and its Node.js and YAML language hosts from their Go modules, unless one is on the PATH.
. "$(dirname "$0")/steps.sh"

CLI_VERSION=3.277.0
found=$(command -v pulumi || true)
[[ -n $found && $found != "$CACHE/bin/pulumi" ]] && exit 0

# build NAME PACKAGE MODULE VERSION [GO.MOD LINE]
build() {
  local name=$1 folder
  shift
  [[ -x $CACHE/bin/$name ]] && return
  command -v go >/dev/null || fail "install Pulumi (https://www.pulumi.com/docs/install/), or Go 1.24+ to build it"
  folder="$CACHE/go/$name"
  mkdir -p "$folder"
  printf 'module build\n\ngo 1.24\n\ntool %s\n\nrequire %s %s\n\n%s\n' "$1" "$2" "$3" "${4:-}" >"$folder/go.mod"
  step "Building $name $3 (once; a few minutes for all three)" \
    go -C "$folder" build -mod=mod -gcflags=all=-dwarf=false -o "$CACHE/bin/$name" \
    -ldflags "-s -w -X github.com/pulumi/pulumi/sdk/v3/go/common/version.Version=$CLI_VERSION" "$1"
}

build pulumi github.com/pulumi/pulumi/pkg/v3/cmd/pulumi github.com/pulumi/pulumi/pkg/v3 "v$CLI_VERSION" \
  'replace github.com/atotto/clipboard => github.com/tgummerer/clipboard v0.0.0-20241001131231-d02d263e614e'
build nodejs-host github.com/pulumi/pulumi/sdk/v3/nodejs/cmd/pulumi-language-nodejs github.com/pulumi/pulumi/sdk/v3 v3.68.0
build pulumi-language-yaml github.com/pulumi/pulumi-yaml/cmd/pulumi-language-yaml github.com/pulumi/pulumi-yaml v1.25.0

# launcher NAME, with its text on standard input. Renaming it into place leaves a running test undisturbed.
launcher() {
  cat >"$CACHE/bin/.$1"
  chmod +x "$CACHE/bin/.$1"
  mv "$CACHE/bin/.$1" "$CACHE/bin/$1"
}

# This old host takes the project's option as a flag, which today's CLI no longer passes.
launcher pulumi-language-nodejs <<'LAUNCHER'
#!/bin/sh
grep -qs 'typescript: false' Pulumi.yaml && set -- -typescript=false "$@"
exec "${0%/*}/nodejs-host" "$@"
LAUNCHER

# A Pulumi release ships this one for dynamic providers.
launcher pulumi-resource-pulumi-nodejs <<'LAUNCHER'
#!/bin/sh
exec node -e 'process.argv.splice(1, 0, require.resolve("@pulumi/pulumi/cmd/dynamic-provider")); require(process.argv[1])' -- "$@"
LAUNCHER
