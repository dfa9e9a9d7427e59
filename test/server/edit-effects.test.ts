// What an edit of a kind other than a template or a host costs outside its own object.
import { describe, expect, test } from "vitest";
import { idp } from "../fixtures/access.ts";
import { newStack, newZabbix, versions } from "../harness/index.ts";
import type { Outcome } from "../harness/project.ts";
import type { Json } from "../harness/relay.ts";

const declare = (kind: string, name: string, args: Json): string =>
  `new zabbix.${kind}("${name}", ${JSON.stringify(args)});`;

/** Each effect as its type and the names of its objects. */
const effectsIn = ({ report }: Outcome): string[] =>
  report
    .filter(({ effect }) => effect)
    .map(({ effect, objects }) => [effect, ...objects.map(({ name }: Json) => name).sort()].join(" "))
    .sort();

const ldap = { host: "ldap.test", baseDn: "dc=test", searchAttribute: "uid" };

test.each([
  ["Saml", { ...idp, disabledUserGroup: "Disabled" }],
  ["LdapDirectory", ldap],
])("%s keeps provisioned media, and refuses an edit that would delete them", async (kind, args) => {
  const zabbix = await newZabbix("7.0");
  const stack = newStack(zabbix);
  const mail = { name: "mail", type: "Email", attribute: "mail" };
  const unused = { name: "phone", type: "SMS", attribute: "phone" };
  const provisionGroups = [{ name: "*", role: "User role", userGroups: ["Guests"] }];
  const program = (directory: Json, medias: Json[] = []) =>
    stack.program(
      declare(kind, "Staff", { ...args, provisionStatus: "ENABLED", provisionGroups, ...directory }) +
        declare("User", "ann", { role: "User role", groups: ["No access to the frontend"], medias }),
    );
  await program({ provisionMedia: [mail, unused] }).up("--skip-preview");
  // No API call provisions a user without a directory to ask.
  await zabbix.sql(`
    UPDATE users SET userdirectoryid = (SELECT userdirectoryid FROM userdirectory) WHERE username = 'ann';
    INSERT INTO media (mediaid, userid, mediatypeid, sendto, userdirectory_mediaid)
      SELECT 900, userid, mediatypeid, 'ann@mail.test', userdirectory_mediaid FROM users, userdirectory_media m
      WHERE username = 'ann' AND m.name = 'mail'`);
  const provisioned = () => zabbix.sql("SELECT mediaid, sendto, userdirectory_mediaid FROM media WHERE mediaid = 900");
  const before = await provisioned();
  expect(before).toMatch(/^900\|ann@mail\.test\|\d+$/);

  const edited = { provisionMedia: [{ ...mail, attribute: "email" }], groupName: "cn" };
  expect(effectsIn(await program(edited, [{ type: "SMS", sendto: "1" }]).up())).toEqual([]);
  expect(await provisioned()).toBe(before);
  if (kind === "Saml") await zabbix.api("authentication.update", { saml_jit_status: 0 });
  expect(effectsIn(await program(edited).up())).toEqual([]);
  expect(await provisioned()).toBe(before);

  for (const costly of [{ provisionStatus: "DISABLED", provisionGroups: [] }, { provisionMedia: [unused] }]) {
    const { output, writes } = await program(costly).fails("up", "--yes");
    expect(output).toContain('up deletes provisioned media of user "ann". This is refused.');
    expect(writes).toEqual([]);
  }
  stack.env.ZABBIX_FORCE = "true";
  expect(effectsIn(await stack.up("--skip-preview"))).toEqual(["OTHERS_DELETED ann"]);
  expect(await provisioned()).toBe("");
});

test("a new way to compute MFA codes names the users who must enrol again", async () => {
  const zabbix = await newZabbix("7.0");
  const stack = newStack(zabbix);
  const program = (args: Json) =>
    stack.program(`
      const mfa = ${declare("Mfa", "App", args)}
      const group = new zabbix.UserGroup("Careful", { guiAccess: "DISABLED", mfaStatus: "ENABLED", mfa });
      new zabbix.User("ann", { role: "User role", groups: [group] });`);
  await program({}).up("--skip-preview");
  expect(effectsIn(await program({ name: "Renamed" }).preview())).toEqual([]);
  expect(effectsIn(await program({ codeLength: 8 }).preview())).toEqual(["OTHERS_CHANGED ann"]);
});

test("on 6.0, the stack's own action and the check that it names can change in one run", async () => {
  const zabbix = await newZabbix("6.0");
  const stack = newStack(zabbix);
  const program = (type: string, value: string) =>
    stack.program(
      declare("NetworkDiscovery", "Lan", { iprange: "192.0.2.1", status: "DISABLED", checks: [{ type }] }) +
        declare("DiscoveryAction", "Ours", {
          conditions: [{ type: "DISCOVERY_CHECK", rule: "Lan", value }],
          operations: [{ type: "ADD_HOST" }],
        }),
    );
  await program("HTTP", "HTTP 80").up("--skip-preview");
  expect(effectsIn(await program("SSH", "SSH 22").up())).toEqual([]);
  const named = "actions a JOIN conditions c USING (actionid) JOIN dchecks d ON d.dcheckid::text = c.value";
  expect(await zabbix.sql(`SELECT a.status, d.ports FROM ${named} WHERE a.name = 'Ours'`)).toBe("0|22");
});

describe.each(versions)("on %s", (version) => {
  test("dropping a discovery check is refused while someone's action names it", async () => {
    const zabbix = await newZabbix(version);
    const stack = newStack(zabbix);
    const program = (...types: string[]) =>
      stack.program(
        declare("NetworkDiscovery", "Lan", {
          iprange: "192.0.2.1",
          status: "DISABLED",
          checks: types.map((type) => ({ type })),
        }),
      );
    await program("HTTP", "SSH", "FTP", "ICMP").up("--skip-preview");
    const [{ druleid, dchecks }] = await zabbix.api("drule.get", { filter: { name: "Lan" }, selectDChecks: "extend" });
    const idOf = (port: string): string => dchecks.find(({ ports }: Json) => ports === port).dcheckid;
    await zabbix.api("action.create", {
      name: "Theirs",
      eventsource: 1,
      filter: { evaltype: 0, conditions: [{ conditiontype: 19, operator: 0, value: idOf("80") }] },
      operations: [{ operationtype: 2 }],
    });
    await zabbix.sql(`
      INSERT INTO dhosts (dhostid, druleid) VALUES (1, ${druleid});
      INSERT INTO dservices (dserviceid, dhostid, dcheckid, ip, port) VALUES (1, 1, ${idOf("22")}, '192.0.2.1', 22)`);

    expect(effectsIn(await program("HTTP", "ICMP").up("--skip-preview"))).toEqual(["OTHERS_CHANGED 192.0.2.1 port 22"]);
    const { output, writes } = await program("ICMP").fails("up", "--yes");
    expect(output).toMatch(/check "HTTP 80": up .* action "Theirs"\. This is refused\./);
    expect(writes).toEqual([]);
    expect(await zabbix.sql("SELECT status FROM actions WHERE name = 'Theirs'")).toBe("0");
  });

  test("housekeeping warns of the items whose values it would delete or hide", async () => {
    const zabbix = await newZabbix(version);
    const stack = newStack(zabbix);
    await zabbix.api("host.delete", [await zabbix.sql("SELECT hostid FROM hosts WHERE host = 'Zabbix server'")]);
    const macros = [{ macro: "{$KEEP}", value: "2d" }];
    const [hostid] = (await zabbix.api("host.create", { host: "db", groups: [{ groupid: 2 }], macros })).hostids;
    // Each item's own period for both stores, and the age of its one value in days.
    const items = { long: ["90d", 20], fresh: ["90d", 0], short: ["3d", 5], macro: ["{$KEEP}", 5] } as const;
    for (const [key_, [period, days]] of Object.entries(items)) {
      const item = { hostid, name: key_, key_, type: 2, value_type: 3, history: period, trends: period };
      const [itemid] = (await zabbix.api("item.create", item)).itemids;
      const row = `(itemid, clock) VALUES (${itemid}, ${Math.floor(Date.now() / 1000) - days * 86400})`;
      await zabbix.sql(`INSERT INTO history_uint ${row}; INSERT INTO trends_uint ${row}`);
    }

    const override = (period: string) => ({ hkHistoryGlobal: true, hkHistory: period });
    const own = { hkHistoryGlobal: false };
    const steps: [args: Json, ...effects: string[]][] = [
      [override("30d")],
      [override("10d"), "HISTORY_DELETED long"],
      [own, "HISTORY_DELETED macro short"],
      [{ ...override("10d"), hkHistoryMode: false }, "HISTORY_HIDDEN long"],
      // What is hidden cannot be asked about.
      [{ hkHistoryMode: true }, "HISTORY_DELETED fresh long macro short"],
      [{ ...override("60d"), hkTrendsGlobal: true, hkTrends: "4d" }, "HISTORY_DELETED long macro"],
    ];
    for (const [args, ...effects] of steps) {
      const outcome = await stack.program(declare("Housekeeping", "kept", args)).up("--skip-preview");
      expect.soft(effectsIn(outcome), JSON.stringify(args)).toEqual(effects);
      // A setting has the server's value before the program declares it, and keeps its value after.
      expect.soft(outcome.output).not.toContain("(empty)");
    }

    stack.env.ZABBIX_PROTECT_HISTORY = "true";
    stack.program(declare("Housekeeping", "kept", { hkHistory: "1d" }));
    expect((await stack.fails("up", "--yes")).output).toContain("delete any history older than 1d of");
    expect(await zabbix.sql("SELECT hk_history FROM config")).toBe("60d");
  });

  test("maps that are written in one call keep their own links", async () => {
    const zabbix = await newZabbix(version);
    const elements = ["a", "b"].map((label, index) => ({ label, x: 100 * index, y: 0 }));
    const maps = ["One", "Two", "Three"].map((name) =>
      declare("Map", name, { elements, links: [{ from: "a", to: "b" }] }),
    );
    const { writes } = await newStack(zabbix).program(maps.join("\n")).up("--skip-preview");
    expect(writes.length).toBeLessThan(maps.length);
    const own =
      "sysmaps_links l JOIN sysmaps_elements e ON e.selementid IN (l.selementid1, l.selementid2) AND e.sysmapid = l.sysmapid";
    expect(await zabbix.sql(`SELECT count(*) FROM ${own} WHERE e.label IN ('a', 'b')`)).toBe("6");
  });
});
