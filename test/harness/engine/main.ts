// The process that runs a `Stack`'s engine, program and provider. It takes one pass after another, so it loads them once.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { format } from "node:util";
import type { Json } from "../relay.ts";
import { Deployment } from "./deployment.ts";
import type { EngineEvent, Pass } from "./messages.ts";
import { load, runProgram } from "./program.ts";

const tell = (event: EngineEvent): void => void process.send!(event);
let deployment: Deployment;

const severities = ["debug", "info", "warning", "error"];
const engine = {
  log(request: Json, done: Json): void {
    const severity = severities[request.getSeverity()];
    const heading = request.getUrn() ? `${request.getUrn()}\n` : "";
    if (severity === "error") deployment.fail(request.getMessage());
    else if (severity === "warning") tell({ text: `${heading}warning: ${request.getMessage()}\n` });
    else if (severity === "info") tell({ text: `${heading}${request.getMessage()}\n` });
    done(null, {});
  },
  setRootResource: (_: Json, done: Json) => done(null, {}),
};
// The provider logs through a client of its own, which this keeps from ever connecting.
load("@pulumi/pulumi/proto/engine_grpc_pb").EngineClient.prototype.log = engine.log;
console.log = console.warn = console.error = (...parts) => tell({ text: `${format(...parts)}\n` });

const reported = new Set<unknown>();
function crash(error: Json): void {
  if (!reported.has(error)) deployment.fail(error?.__pulumiRunError ? error.message : (error?.stack ?? String(error)));
  reported.add(error);
}

/** Replaces a function of the provider's, if the package under test has it. */
function replace(file: string, name: string, by: unknown): void {
  const path = join(process.argv[2]!, "dist/provider", file);
  if (existsSync(path)) load(path)[name] = by;
}

/** What the provider does when Pulumi ends it. Here its process lives on for the next pass. */
const lastJobs: (() => Promise<void>)[] = [];
replace("ending.js", "beforeEnding", (job: () => Promise<void>) => lastJobs.push(job));

async function newProvider({ config, state }: Pass): Promise<Json> {
  replace("stackState.js", "readStackState", async () => structuredClone(state));
  delete load.cache[load.resolve("pulumi-zabbix/dynamic")];
  const { provider } = load("pulumi-zabbix/dynamic");
  await provider.configure({ config: { get: (key: string) => config[key] } });
  return provider;
}

async function run(pass: Pass): Promise<void> {
  for (const name of Object.keys(process.env)) delete process.env[name];
  for (const [name, value] of Object.entries(pass.env)) process.env[name] = value;
  process.chdir(pass.folder);
  reported.clear();
  deployment = new Deployment(pass, await newProvider(pass), tell);

  if (pass.refreshes) await deployment.refresh();
  if (pass.operation === "up")
    await Promise.race([
      runProgram(pass, deployment, engine, (text) => tell({ text })).catch(crash),
      deployment.stopped,
    ]);
  // Node tells of an unhandled rejection only at the end of a turn.
  await nextTurn();
  if (pass.operation !== "refresh") await deployment.deleteUnclaimed();
  await deployment.drain();
  for (const job of lastJobs.splice(0)) await job();

  process.chdir(import.meta.dirname);
  tell({ ended: deployment.hasFailed ? "failed" : "succeeded" });
}

process.on("uncaughtException", crash).on("unhandledRejection", crash);
process.on("disconnect", () => process.exit());
process.on("message", (pass: Pass) =>
  run(pass).catch((error: Error) => {
    tell({ text: `${error.stack}\n` });
    tell({ ended: "failed" });
  }),
);
