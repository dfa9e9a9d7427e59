// Made the files state.json and writes.json in test/fixtures/released: node test/scripts/releasedState.ts BUILT_CHECKOUT
// They are from the commit b948950. Never write them anew with a later one: give a later release a folder of its own.
import { writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { fixIds, releasedFile, withEveryKind } from "../fixtures/released.ts";
import { startCluster, stopCluster } from "../harness/postgres.ts";
import { Project } from "../harness/project.ts";
import { isWrite, type Json } from "../harness/relay.ts";
import { startZabbix } from "../harness/zabbix.ts";

const lines = (entries: Json[]): string => `[\n${entries.map((it) => JSON.stringify(it)).join(",\n")}\n]`;

const cluster = await startCluster();
const zabbix = await startZabbix(cluster);
const project = withEveryKind(new Project(zabbix, { packageFolder: resolve(process.argv[2]!) }));
try {
  await fixIds(zabbix);
  project.env.BEFORE_UNLINKING = "true";
  await project.up();
  delete project.env.BEFORE_UNLINKING;
  await project.up();
  await project.expectClean();

  const state = JSON.parse((await project.succeeds("stack", "export", "--show-secrets")).stdout);
  for (const resource of state.deployment.resources) {
    // These hold paths of the machine.
    delete resource.sourcePosition;
    delete resource.stackTrace;
  }
  const { resources } = state.deployment;
  const frame = JSON.stringify({ ...state, deployment: { ...state.deployment, resources: "RESOURCES" } });
  writeFileSync(releasedFile("state.json"), `${frame.replace('"RESOURCES"', () => lines(resources))}\n`);
  const writes = zabbix.relay.calls.filter(isWrite).map(({ method, params }) => ({ method, params }));
  writeFileSync(releasedFile("writes.json"), `${lines(writes)}\n`);
} finally {
  project.remove();
  await zabbix.stop();
  await stopCluster(cluster);
}
