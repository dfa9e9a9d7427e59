#!/usr/bin/env bash
# Puts a Node.js that Pulumi and the tests can run on into the cache, unless the one on the PATH will do.
. "$(dirname "$0")/steps.sh"

# Type stripping is on by default from 22.18.
node -e 'const [a, b] = process.versions.node.split(".").map(Number); process.exit(a > 22 || (a === 22 && b >= 18) ? 0 : 1)' \
  2>/dev/null && exit 0

command -v npm >/dev/null || apt_install npm
mkdir -p "$CACHE/node"
arch=$(node -p process.arch)
package="node-$(node -p process.platform)-$arch"
step "Fetching Node.js 22" npm install --prefix "$CACHE/node" --no-audit --no-fund "$package@22"
ln -sf "$CACHE/node/node_modules/$package/bin/node" "$CACHE/bin/node"
