// Runs that cover a part of a stack, or that follow a saved plan. Only the real engine has these.
import { expect, test } from "vitest";
import { logInWith, openSessions } from "../fixtures/access.ts";
import { declare, resource, yamlProject } from "../fixtures/plugin.ts";
import { newProject, newZabbix } from "../harness/index.ts";
import type { Project } from "../harness/project.ts";
import type { Json } from "../harness/relay.ts";
import type { Zabbix } from "../harness/zabbix.ts";

interface Form {
  start(zabbix: Zabbix): Project;
  type: string;
  /** Makes the program one host. */
  host(project: Project, pulumiName: string, args: Json): Project;
}

const forms: Record<string, Form> = {
  "a dynamic resource": {
    start: newProject,
    type: "pulumi-nodejs:dynamic/zabbix:Host",
    host: (project, name, args) => project.program(`new zabbix.Host("${name}", ${JSON.stringify(args)});`),
  },
  "the plugin": {
    start: yamlProject,
    type: "zabbix:index:Host",
    host: (project, name, args) => declare(project, { [name]: resource("Host", args) }),
  },
};

const web = { name: "web-1", groups: ["Linux servers"], adopt: true };
const up = ["up", "--yes", "--skip-preview"];

test.each(Object.keys(forms))("as %s, a host stays while any resource holds it, and no session stays", async (form) => {
  const { start, type, host } = forms[form]!;
  const zabbix = await newZabbix();
  const project = start(zabbix);
  logInWith(project, "Admin", "zabbix");
  const sessions = await openSessions(zabbix);
  const urn = (name: string): string => `urn:pulumi:test::test::${type}::${name}`;
  const hostid = () => zabbix.sql("SELECT hostid FROM hosts WHERE host = 'web-1'");

  await host(project, "first", web).succeeds(...up);
  const id = await hostid();
  await host(project, "second", web).succeeds(...up, "--target", urn("second"));
  await host(project, "third", web).succeeds(...up, "--target", urn("third"));
  await host(project, "fourth", web).succeeds(...up, "--target", urn("fourth"));

  const excluded = await project.succeeds(
    ...up,
    ...["second", "third", "fourth"].flatMap((it) => ["--exclude", urn(it)]),
  );
  expect(excluded.output).toMatch(/host "web-1": it is left to the resource "\w+", which holds it too/);
  expect(excluded.writes).toEqual([]);
  expect((await project.destroy("--target", urn("fourth"))).writes).toEqual([]);
  expect(await hostid()).toBe(id);

  // The last two go side by side.
  const { writes, calls } = await project.destroy("--refresh");
  expect(writes.map(({ method }) => method)).toEqual(["host.delete"]);
  expect(await hostid()).toBe("");
  expect(calls.map(({ method }) => method)).toContain("user.login");
  expect(await openSessions(zabbix)).toBe(sessions);
});

test.each(Object.keys(forms))("as %s, a saved plan does not delete an item that was added after it", async (form) => {
  const { start, host } = forms[form]!;
  const zabbix = await newZabbix();
  const project = start(zabbix);
  project.env.PULUMI_EXPERIMENTAL = "true";
  logInWith(project, "Admin", "zabbix");
  const sessions = await openSessions(zabbix);
  await host(project, "web", web).succeeds(...up);
  const hostid = await zabbix.sql("SELECT hostid FROM hosts WHERE host = 'web-1'");
  const add = (key: string) => zabbix.api("item.create", { hostid, name: key, key_: key, type: 2, value_type: 3 });
  const keys = () => zabbix.sql(`SELECT key_ FROM items WHERE hostid = ${hostid} ORDER BY 1`);

  await add("announced");
  const planned = await host(project, "web", { ...web, description: "new" }).preview("--save-plan", "plan.json");
  expect(planned.output).toContain("+ item announced: only on the server; up deletes it");
  const { itemids } = await add("later");
  const violated = await project.fails(...up, "--plan", "plan.json");
  expect(violated.output).toMatch(/violates plan.*changedOnServer/);
  expect(violated.writes).toEqual([]);
  expect(await keys()).toBe("announced\nlater");

  await zabbix.api("item.delete", itemids);
  await project.succeeds(...up, "--plan", "plan.json");
  expect(await keys()).toBe("");
  // A preview and a failed run log out too.
  expect(await openSessions(zabbix)).toBe(sessions);
});
