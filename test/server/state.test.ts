import { expect, test } from "vitest";
import { newStack, newZabbix } from "../harness/index.ts";

const program = `
const ping = zabbix.item.agent({ key: "agent.ping", name: "Ping" });
const group = new zabbix.HostGroup("Saved");
const template = new zabbix.Template("Saved", {
  groups: ["Templates"], items: [ping], macros: [zabbix.macro.secret("KEY", "saved-secret")],
  triggers: [{ name: "Down", expression: ping.nodata("5m").eq(1) }],
});
new zabbix.Host("saved-1", { groups: [group], templates: [template], interfaces: [{ ip: "192.0.2.1" }] });
new zabbix.UserGroup("Saved", { hostGroups: [{ group, permission: "READ" }] });`;

/** A server on which the program's objects get the same ids whatever its version. */
async function serverWithKnownIds(version) {
  const zabbix = await newZabbix(version);
  await zabbix.sql(`DELETE FROM ids WHERE table_name IN ('hosts', 'hstgrp', 'usrgrp');
    INSERT INTO ids VALUES ('hosts', 'hostid', 90000), ('hstgrp', 'groupid', 90000), ('usrgrp', 'usrgrpid', 90000)`);
  return zabbix;
}

test("a stack made on 6.0 carries on after the server is upgraded to 7.0", async () => {
  const [before, after] = [await serverWithKnownIds("6.0"), await serverWithKnownIds("7.0")];
  const project = newStack(before).program(program);
  await project.up();
  // No Zabbix daemon is here to upgrade a database, so the same objects are made on 7.0.
  await newStack(after).program(program).up();
  before.relay.target = after.url;
  project.env.ZABBIX_TOKEN = after.token;

  const items = () => after.sql("SELECT itemid FROM items WHERE hostid > 90000 ORDER BY 1");
  const ids = await items();
  const { output, report } = await project.up();
  expect(output).toContain(
    'template "Saved": it was recorded on Zabbix 6.0, and the server is now 7.0; up will apply it once',
  );
  expect(report).toEqual([]);
  await project.expectClean();
  expect(await items()).toBe(ids);
});
