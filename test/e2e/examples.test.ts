import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { expectRows } from "../fixtures/rows.ts";
import { newProject, newZabbix } from "../harness/index.ts";
import { checkout } from "../harness/machine.ts";
import type { Project } from "../harness/project.ts";
import type { Zabbix } from "../harness/zabbix.ts";

function example(name: string, zabbix: Zabbix): Project {
  const project = newProject(zabbix);
  cpSync(join(checkout, "examples", name), project.folder, {
    recursive: true,
    filter: (path) => !path.endsWith("node_modules"),
  });
  return project;
}

test.each([
  { stack: "dev", hosts: ["orders-1.dev.example.com"], limit: "20" },
  { stack: "prod", hosts: ["orders-1.example.com", "orders-2.example.com"], limit: "2" },
])("the service example applies as $stack", async ({ stack, hosts, limit }) => {
  const zabbix = await newZabbix();
  const project = Object.assign(example("service", zabbix), { stack });
  await project.up();

  const [orders] = await zabbix.api("template.get", {
    filter: { host: "Order service by HTTP" },
    selectHosts: ["host"],
    selectMacros: ["macro", "value"],
    selectDashboards: ["name"],
    selectDiscoveries: ["key_"],
  });
  expect(orders.hosts.map((it: any) => it.host).sort()).toEqual(hosts);
  expect(orders.macros).toContainEqual({ macro: "{$ORDERS.ERRORS.MAX}", value: limit });
  expect(orders).toMatchObject({ dashboards: [{ name: "Orders" }], discoveries: [{ key_: "orders.queues" }] });
});

test("the CSV example makes a host of each row", async () => {
  const zabbix = await newZabbix();
  const project = example("hosts-from-csv", zabbix);
  await project.up();

  const hosts = await zabbix.api("host.get", {
    tags: [{ tag: "role", operator: 4 }],
    sortfield: "host",
    selectInterfaces: ["ip", "dns", "port"],
    selectInventory: ["site_rack"],
    selectHostGroups: ["name"],
    selectParentTemplates: ["host"],
  });
  expect(hosts).toMatchObject([
    { host: "files-1", hostgroups: [{ name: "Sites/Tallinn" }], inventory: { site_rack: "B7" } },
    { host: "switch-1", interfaces: [{ port: "161" }], parentTemplates: [{ host: "Network Generic Device by SNMP" }] },
    { host: "web-1", interfaces: [{ ip: "192.0.2.10", dns: "" }] },
    { host: "web-2", interfaces: [{ ip: "", dns: "web-2.example.com" }] },
  ]);
});

test("the teams example applies", async () => {
  const zabbix = await newZabbix();
  const project = newProject(zabbix);
  cpSync(join(checkout, "examples/teams"), project.folder, {
    recursive: true,
    filter: (path) => !path.endsWith("node_modules"),
  });
  await project.up();
  await project.expectClean();
  await expectRows(zabbix, {
    [`esc_step_from, esc_step_to, coalesce(g.name, username), c.value FROM actions a JOIN operations USING (actionid)
      LEFT JOIN opmessage_grp USING (operationid) LEFT JOIN usrgrp g USING (usrgrpid) LEFT JOIN opmessage_usr
      USING (operationid) LEFT JOIN users USING (userid) LEFT JOIN opconditions c USING (operationid)
      WHERE a.name = 'Escalate Search' AND recovery = 0`]: ["1|1|Search|", "2|0|search-on-call|0", "4|4|Managers|"],
    "i.name, g.name FROM userdirectory_idpgroup i JOIN userdirectory_usrgrp USING (userdirectory_idpgroupid) JOIN usrgrp g USING (usrgrpid)":
      ["team-payments|Payments", "team-search|Search", "managers|Managers"],
  });
});
