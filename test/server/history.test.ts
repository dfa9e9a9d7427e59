import { expect, test } from "vitest";
import { newStack, newZabbix, versions } from "../harness/index.ts";

/** One estate at three stages. Each object stands for a way to lose data or to cry wolf. */
const program = (stage: number, reversed = false) => `
import { condition, item, macro, operation } from "pulumi-zabbix";
const at = (...values) => values[Math.min(${stage}, values.length - 1)];
const list = (...entries) => (${reversed} ? entries.reverse() : entries);
const config = new pulumi.Config();
const groups = ["Linux servers"];
const trapper = (key, more) => item.trapper({ key, name: "Item", ...more });
const template = (name, args) => new zabbix.Template(name, { groups: ["Templates"], ...args });

const group = new zabbix.HostGroup("group", { name: at("Old group", "New group") });
const moving = trapper(at("old.key", "new.key"), { renamedFrom: at(undefined, "old.key") });
const renamed = template("renamed", {
  name: at("Old template", "New template"),
  description: "Two\\nlines\\n",
  items: list(moving, trapper("steady", ${reversed} ? { status: "ENABLED" } : {})),
  triggers: [{ name: "Alarm", expression: moving.last().gt(at(1, 1, 2)) }],
  macros: list(macro("A", ""), macro("B", 2), macro.secret("THEIRS")),
  tags: list({ tag: "a", value: "" }, { tag: "a", value: "2" }, { tag: "b" }),
});
new zabbix.Host("host", {
  name: at("old-host", "new-host"), groups: list(group, "Linux servers"), templates: [renamed],
  items: [trapper("own")], overrides: { disabledTriggers: ["Alarm"] },
});
const team = new zabbix.UserGroup("Team", {
  hostGroups: list({ group, permission: "READ" }, { group: "Linux servers", permission: "READ_WRITE" }),
});
new zabbix.TriggerAction("Page", {
  condition: condition.hostGroup(group).and(condition.template(renamed)),
  operations: [operation.message({ groups: [team] })],
});

const snmp = (key, interfaceRef) => item.snmp({ key, name: key, snmpOid: "1.3.6.1", interfaceRef });
new zabbix.Host("snmp", {
  groups,
  interfaces: [
    { type: "SNMP", ip: at("192.0.2.1", "192.0.2.11"), interfaceRef: "main" },
    { type: "SNMP", ip: at("192.0.2.2", "192.0.2.12"), interfaceRef: "second" },
    ...at([{ type: "JMX", ip: "192.0.2.3" }], []),
  ],
  items: [snmp("one", "main"), snmp("two", "second"), ...at([item.jmx({ key: "jmx[a,b]", name: "JMX" })], [])],
});

const same = trapper("same");
for (const name of ["First", "Second"]) {
  template(name, { items: [same], triggers: [{ name: "Same", expression: same.last().eq(0) }] });
}
new zabbix.Host("swapped", { groups, templates: [at("First", "Second")] });
new zabbix.Host("kept", { groups, templates: at(["First"], []), description: at("", "", "changed later") });
new zabbix.Host("cleared", { groups, templates: at(["First"], []), clearUnlinked: true });

new zabbix.Host("secrets", {
  groups, description: at("", "changed"), interfaces: [{ ip: at("192.0.2.4", "192.0.2.14") }],
  macros: [macro.secret("OURS", at("first-secret", "first-secret", "second-secret")), macro.secret("THEIRS")],
});

const load = trapper("load");
new zabbix.Host("left", {
  groups, items: [load], description: at("", "", "changed"),
  triggers: [{ name: "Both busy", expression: load.last().gt(1).and(load.on("right").last().gt(1)) }],
});
new zabbix.Host("right", { groups, items: [load], description: at("", "changed", "changed again") });

new zabbix.Proxy("Proxy", {});
new zabbix.Host("emptied", {
  groups,
  ...at({ proxy: "Proxy", status: "DISABLED", description: "text", visibleName: "Shown", tags: [{ tag: "a" }],
          macros: [macro("A", 1)], ipmiUsername: "u", ipmiPassword: "p", inventory: { location: "here" } }, {}),
  inventoryMode: "MANUAL",
});
new zabbix.Host("automatic", { groups, inventoryMode: "AUTOMATIC", inventory: { location: at("here", "there") } });
`;

test.each(versions)(
  "on %s, changes in code keep ids, history and secrets, and raise no false alarm",
  async (version) => {
    const zabbix = await newZabbix(version);
    const { sql } = zabbix;
    const project = newStack(zabbix);
    await project.program(program(0)).up();
    const hostid = (name: string) => `(SELECT hostid FROM hosts WHERE host = '${name}')`;
    const first = await sql(
      "SELECT min(hostid) FROM hosts WHERE host IN ('Old template', 'First', 'Second', 'right', 'snmp', 'secrets', 'automatic')",
    );
    await sql("UPDATE hostmacro SET value = 'set-by-hand' WHERE macro = '{$THEIRS}'");
    await sql(`UPDATE host_inventory SET os = 'filled in' WHERE hostid = ${hostid("automatic")}`);
    await project.program(program(0, true)).expectClean();

    const ids = async () => ({
      hosts: await sql(`SELECT hostid FROM hosts WHERE hostid >= ${first} ORDER BY 1`),
      items: await sql(
        `SELECT itemid, interfaceid FROM items WHERE hostid >= ${first} AND hostid <> ${hostid("cleared")} AND type <> 16 ORDER BY 1`,
      ),
      triggers:
        await sql(`SELECT DISTINCT triggerid, t.status FROM triggers t JOIN functions USING (triggerid) JOIN items USING (itemid)
      WHERE hostid >= ${first} AND hostid NOT IN (${hostid("cleared")}, ${hostid("swapped")}) ORDER BY 1`),
      group: await sql("SELECT groupid FROM hstgrp WHERE name LIKE '% group'"),
    });
    const secrets = () => sql(`SELECT value FROM hostmacro WHERE type = 1 AND hostid >= ${first} ORDER BY 1`);
    const before = await ids();

    const { output } = await project.program(program(1)).up("--refresh");
    expect(output).not.toContain("trigger Alarm uuid");
    expect(output).toContain("- linked template First: no longer in code; up unlinks it and keeps its items");
    expect(output).toContain("- linked template First: no longer in code; up unlinks it and deletes its items");
    expect(output).toContain("- item jmx[a,b]: no longer in code; up deletes it");
    expect(output).toContain("~ item old.key key: old.key => new.key");
    expect(await ids()).toEqual(before);
    expect(await secrets()).toBe("first-secret\nset-by-hand\nset-by-hand");
    expect(
      await sql(`SELECT ip FROM interface WHERE hostid IN (${hostid("snmp")}, ${hostid("secrets")}) ORDER BY 1`),
    ).toBe("192.0.2.11\n192.0.2.12\n192.0.2.14");
    expect(await sql(`SELECT key_ FROM items WHERE hostid = ${hostid("new-host")} ORDER BY 1`)).toBe(
      "new.key\nown\nsteady",
    );
    expect(await sql(`SELECT count(*) FROM items WHERE hostid = ${hostid("cleared")}`)).toBe("0");
    expect(await sql(`SELECT os, location FROM host_inventory WHERE hostid = ${hostid("automatic")}`)).toBe(
      "filled in|there",
    );
    const [emptied] = await zabbix.api("host.get", {
      filter: { host: "emptied" },
      selectTags: "extend",
      selectMacros: "extend",
      selectInventory: ["location"],
    });
    expect(emptied).toMatchObject({
      name: "emptied",
      status: "0",
      description: "",
      tags: [],
      macros: [],
      ipmi_username: "",
      ipmi_password: "",
    });
    expect([emptied.proxyid ?? emptied.proxy_hostid, emptied.inventory.location]).toEqual(["0", ""]);
    await project.expectClean();

    const last = await project.program(program(2)).up();
    expect(last.output).toContain("~ macro {$OURS} value: a secret value changes");
    expect(last.output + JSON.stringify(last.report)).not.toMatch(/(first|second)-secret/);
    expect(await ids()).toEqual(before);
    expect(await secrets()).toBe("second-secret\nset-by-hand\nset-by-hand");
    await project.expectClean();
  },
);
