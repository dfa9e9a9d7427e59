# Downloads and builds are cached outside the checkout; see docs/contributing.md.
CACHE := $(or $(PULUMI_ZABBIX_CACHE),$(or $(XDG_CACHE_HOME),$(HOME)/.cache)/pulumi-zabbix)
export PATH := $(CACHE)/bin:$(PATH)
# With a shell of its own, make looks commands up in the PATH above.
SHELL := /usr/bin/env bash

.PHONY: test unit demo demo-stop lint generate conformance adoption bench soak build setup node

test: setup
	npx vitest run $(ARGS)

unit: node_modules/.package-lock.json
	npx vitest run --project unit $(ARGS)

demo: setup
	node test/scripts/demo.ts

demo-stop:
	node test/scripts/demo.ts stop

lint: build
	npm run lint
	npx tsc -p tools
	node tools/generate.ts --check

generate: build
	node tools/generate.ts

conformance adoption bench soak: setup
	node test/scripts/$@.ts $(ARGS)

build: node_modules/.package-lock.json | node
	rm -rf dist
	npm run build

setup: build
	@bash test/harness/setup/zabbix.sh & zabbix=$$!; bash test/harness/setup/pulumi.sh; pulumi=$$?; wait $$zabbix && exit $$pulumi

node_modules/.package-lock.json: package-lock.json | node
	npm ci --ignore-scripts --no-audit --no-fund

node:
	@bash test/harness/setup/node.sh
