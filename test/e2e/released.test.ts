import { createHash } from "node:crypto";
import { writeFileSync } from "node:fs";
import { brotliCompressSync, brotliDecompressSync } from "node:zlib";
import { expect, test } from "vitest";
import { fixIds, savedJson, withEveryKind } from "../fixtures/released.ts";
import { newProject, newZabbix } from "../harness/index.ts";
import type { Json } from "../harness/relay.ts";

const recordIn = ({ outputs }: Json): Json =>
  JSON.parse(brotliDecompressSync(Buffer.from(JSON.parse(outputs.record.plaintext), "base64")).toString());

// test/scripts/releasedState.ts made the state, and noted the calls with which that release made the objects.
test("the first release's state of every kind opens with a clean preview, and can be destroyed", async () => {
  const state = savedJson("state.json");
  const ours: Json[] = state.deployment.resources.filter(({ outputs }: Json) => outputs?.record);
  const recordOf = (name: string): Json => recordIn(ours.find(({ id }) => id === name));
  expect(new Set(ours.map(({ outputs }) => outputs.kind)).size).toBe(39);
  for (const name of ["saved-1", "Saved role"]) {
    const owner = ours.find(({ id, outputs }) => id === name && outputs.kind !== "HostEncryption");
    expect(recordIn(owner).memo.kept).toMatchObject({ items: ["old"], triggers: ["Stale"] });
  }

  const zabbix = await newZabbix();
  const project = withEveryKind(newProject(zabbix));
  await fixIds(zabbix);
  for (const { method, params } of savedJson("writes.json")) await zabbix.api(method, params);
  // The server chooses a token's value, and its log would show the secrets as written again since the state was.
  const { token } = recordOf("saved-user/saved-token").memo;
  const hash = createHash("sha512").update(token).digest("hex");
  await zabbix.sql(`UPDATE token SET token = '${hash}' WHERE name = 'saved-token'; DELETE FROM auditlog`);
  writeFileSync(project.path("token.txt"), token, { mode: 0o600 });

  // Only the server's port differs from the run that was saved.
  for (const resource of ours) {
    const record = JSON.stringify({ ...recordIn(resource), url: `${zabbix.relay.url}/api_jsonrpc.php` });
    resource.outputs.record.plaintext = JSON.stringify(brotliCompressSync(record).toString("base64"));
  }
  await project.write("state.json", JSON.stringify(state)).succeeds("stack", "import", "--file", "state.json");
  const { output } = await project.expectClean();
  expect(output).not.toContain("warning");

  await project.destroy();
  expect(await zabbix.sql("SELECT count(*) FROM hosts WHERE hostid > 900000")).toBe("0");
});
