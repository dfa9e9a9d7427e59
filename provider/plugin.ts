#!/usr/bin/env node
// The lifecycle as a Pulumi resource plugin, which serves schema.json to programs in any language.
import { readFileSync } from "node:fs";
import { engineAddress, protocol } from "../sdk/resources/runtime/internals";
import { settings } from "../sdk/model/configuration";
import { reflect } from "../sdk/declare/reflect";
import { textOf, type Tree } from "../sdk/core/tree";
import { readSettings } from "./api/settings";
import { beforeEnding } from "./ending";
import { engineLog } from "./engineLog";
import { Lifecycle } from "./lifecycle/lifecycle";
import { construct } from "./plugin/construct";
import { Resources } from "./plugin/resources";
import { empty, serve } from "./plugin/server";
import { asSecret, isSecret, markedOf, opened, structOf } from "./plugin/values";
import { readStackState } from "./stackState";

if (!/:\d+$/.test(engineAddress())) {
  console.error("This is a plugin that Pulumi starts. Name its folder under plugins.providers in Pulumi.yaml.");
  process.exit(1);
}

const { PluginInfo } = protocol.plugin();
const { CheckResponse, ConfigureResponse, DiffResponse, GetSchemaResponse } = protocol.provider();

const packaged = (file: string): string => readFileSync(require.resolve(`../../${file}`), "utf8");

/** The engine starts a process for each provider resource, so one configuration is all that there is. */
let configuration: Tree = {};
const configured = (name: string): string => textOf(configuration[name]);
const lifecycle = new Lifecycle(() => readSettings(configured), engineLog(), readStackState);
const resources = new Resources(lifecycle, configured);
beforeEnding(() => lifecycle.end());

serve({
  getPluginInfo: () =>
    new PluginInfo().setVersion((JSON.parse(packaged("package.json")) as { version: string }).version),
  getSchema: () => new GetSchemaResponse().setSchema(packaged("schema.json")),
  cancel: empty,

  checkConfig(request) {
    const [fields] = reflect(settings).variants;
    const given = Object.entries(markedOf(request.getNews())).map(([name, value]) => {
      const isCredential = fields![name]?.meta.secrecy !== undefined || /\/\/[^/]*@/.test(textOf(value));
      return [name, isCredential && !isSecret(value) ? asSecret(value!) : value];
    });
    return new CheckResponse().setInputs(structOf(Object.fromEntries(given) as Tree));
  },
  // No setting replaces anything: the lifecycle itself refuses to take one server's records to another.
  diffConfig: () => new DiffResponse().setChanges(DiffResponse.DiffChanges.DIFF_UNKNOWN),
  configure(request) {
    configuration = opened(markedOf(request.getArgs())).plain;
    return new ConfigureResponse().setAcceptsecrets(true).setSupportspreview(true);
  },

  check: (request) => resources.check(request),
  diff: (request) => resources.diff(request),
  create: (request) => resources.create(request),
  read: (request) => resources.read(request),
  update: (request) => resources.update(request),
  delete: (request) => resources.delete(request).then(empty),
  construct: (request) => construct(request, resources),
});
