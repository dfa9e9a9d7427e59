import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { logInWith, logsIn, ownerOf } from "../fixtures/access.ts";
import { newStack, newZabbix, versions } from "../harness/index.ts";
import type { Outcome } from "../harness/project.ts";
import type { Stack } from "../harness/stack.ts";

function expectHidden(stack: Stack, outcomes: Outcome[], secrets: string[]): void {
  const shown = stack.openState + outcomes.map(({ output, report }) => output + JSON.stringify(report)).join("\n");
  expect(secrets.filter((secret) => shown.includes(secret))).toEqual([]);
}

test.each(versions)("SuperAdmin changes the login that the provider uses, on %s", async (version) => {
  const zabbix = await newZabbix(version);
  const project = newStack(zabbix);
  logInWith(project, "Admin", "zabbix");
  const declare = (password: string) =>
    project.program(`
      new zabbix.HostGroup("Web");
      new zabbix.User("alice", { role: "User role", groups: ["Guests"], password: "Marker-of-user" });
      export const token = new zabbix.ApiToken("ci", { user: "Chief", storeAt: "ci.token" }).token;
      new zabbix.SuperAdmin("admin", { username: "Chief", password: "${password}" });`);
  const failedLogins = () => zabbix.sql("SELECT count(*) FROM auditlog WHERE action = 9");

  const outcomes = [await declare("Marker-one").up(), await project.expectClean()];
  expect(await logsIn(zabbix, "Chief", "Marker-one")).toBe(true);
  const token = readFileSync(project.path("ci.token"), "utf8");
  expect(await ownerOf(zabbix, token)).toBe("Chief");

  const rotation = await declare("Marker-two").up();
  expect(rotation.writes.map(({ method }) => method)).toEqual(["user.update"]);
  expectHidden(project, [...outcomes, rotation], ["Marker-", token]);

  await project.destroy();
  expect(await failedLogins()).toBe("0");
  expect(await logsIn(zabbix, "Chief", "Marker-two")).toBe(true);
  expect(await zabbix.api("hostgroup.get", { filter: { name: "Web" } })).toEqual([]);
});

test.each(versions)(
  "a User's password and the provider's are one setting, which is rotated, on %s",
  async (version) => {
    const zabbix = await newZabbix(version);
    await zabbix.api("user.create", {
      username: "ci",
      passwd: "Marker-one",
      roleid: "3",
      usrgrps: [{ usrgrpid: "7" }],
    });
    const project = newStack(zabbix).program(`
    new zabbix.HostGroup("Web");
    new zabbix.User("ci", {
      role: "Super admin role", groups: ["Zabbix administrators"], password: process.env.ZABBIX_PASSWORD, adopt: true,
    });`);
    logInWith(project, "ci", "Marker-one");
    expect((await project.up()).writes.map(({ params }) => params[0].passwd).filter(Boolean)).toEqual([]);
    logInWith(project, "ci", "Marker-two");
    await project.up();
    await project.expectClean();
    expect((await project.destroy()).output).toContain('user "ci" stays on the server');
    expect(await logsIn(zabbix, "ci", "Marker-two")).toBe(true);
  },
);

test("hosts that share a PSK identity get a new key together, one resource at a time", async () => {
  const zabbix = await newZabbix();
  const project = newStack(zabbix);
  const [key, nextKey] = ["a1".repeat(16), "b2".repeat(16)];
  const declare = (keys: Record<string, string>, description = "") =>
    project.program(`
      for (const [name, psk] of Object.entries(${JSON.stringify(keys)})) {
        const host = new zabbix.Host(name, { groups: ["Linux servers"], description: "${description}" });
        new zabbix.HostEncryption(name, { host, connect: "PSK", pskIdentity: "fleet", psk });
      }
      new zabbix.UserGroup("Operations", { hostGroups: [{ group: "Linux servers", permission: "READ" }] });`);
  const stored = () => zabbix.sql("SELECT host, tls_psk FROM hosts WHERE tls_psk_identity = 'fleet' ORDER BY host");

  const created = await declare({ b: key, c: key }).up();
  const split = await declare({ b: nextKey, c: key }).fails("preview");
  expect(split.output).toContain('the key of PSK identity "fleet" is set by');

  const rotated = await declare({ a: nextKey, b: nextKey, c: nextKey }, "edited").up("--parallel", "1");
  expect(await stored()).toBe(["a", "b", "c"].map((host) => `${host}|${nextKey}`).join("\n"));
  expect(rotated.output).not.toContain("changed on the server");
  await project.expectClean();

  // An import of the host does not count as a change of its key.
  const edited = await declare({ a: nextKey, b: nextKey, c: nextKey }).up();
  expect(edited.writes.filter(({ params }) => JSON.stringify(params).includes("tls_psk"))).toEqual([]);
  await project.expectClean();
  expectHidden(project, [created, split, rotated], [key, nextKey]);
});
