import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { prepare, pull, typeErrors } from "../scripts/adoption/run.ts";
import { exported } from "../harness/bare.ts";
import { newProject, newZabbix } from "../harness/index.ts";
import { checkout } from "../harness/machine.ts";
import type { Project } from "../harness/project.ts";
import { populate, readable } from "../fixtures/pull.ts";

const read = (project: Project, file: string): string => readFileSync(project.path(file), "utf8");
const named = (...names: string[]): string[] => names.flatMap((name) => ["--name", name]);

function sources(project: Project): string {
  const files = [...read(project, "index.ts").matchAll(/"(.*)"/g)].map(([, file]) => read(project, file));
  return files.join("\n");
}

test("a server is pulled, adopted without a write, and keeps its secrets through a change", async () => {
  const zabbix = await newZabbix();
  const project = newProject(zabbix);
  await populate(zabbix);
  const stock = ["Linux by Zabbix agent", "Zabbix server", "Admin", "Super admin role", "Global view", "Local network"];
  const { output } = await pull(project, ...named("My *", "My/*", "My::*", ...stock));

  const code = sources(project);
  expect(readdirSync(project.path("templates"))).toEqual(["linux-by-zabbix-agent.ts", "my-app-2.ts", "my-app.ts"]);
  expect(code).toContain('expression: queue.min("5m").gt(limit)');
  expect(code).toContain('condition: condition.host(myDb).not().and(condition.severity.atLeast("HIGH"))');
  expect(code).toContain('macro.secret("HIDDEN")');
  expect(code).toContain('overrides: { disabledItems: ["queue"] }');
  expect(code).toContain('inventory: { location: "Rack 4" }');
  expect(code.match(/Both are down/g)).toHaveLength(1);
  expect(code).not.toMatch(/My discovered|My provisioned/);
  expect(read(project, "users.ts")).toContain("{ protect: true }");
  expect(output).toMatch(/Left to the server.*encryption of host "My db"/);
  for (const secret of readable) {
    expect(code + output).not.toContain(secret);
    expect(read(project, "secrets.json")).toContain(secret);
  }
  expect(statSync(project.path("secrets.json")).mode & 0o777).toBe(0o600);
  expect(read(project, ".gitignore")).toContain("secrets.json");
  expect(await typeErrors(project)).toBe("");

  await prepare(project);
  const adoption = await project.up();
  expect([adoption.report, adoption.writes]).toEqual([[], []]);
  await project.expectClean();

  project.write("hosts/my-web.ts", read(project, "hosts/my-web.ts").replace("Rack 4", "Rack 5"));
  project.write("ldap-directories.ts", read(project, "ldap-directories.ts").replace('"before"', '"after"'));
  await project.up();
  const kept = await zabbix.sql(`
    SELECT location, value, community, bind_password, userdirectory.description
    FROM host_inventory JOIN hostmacro USING (hostid) JOIN interface USING (hostid) JOIN interface_snmp USING (interfaceid),
      userdirectory JOIN userdirectory_ldap USING (userdirectoryid)
    WHERE macro = '{$HIDDEN}'`);
  expect(kept).toBe(`Rack 5|unreadable|${readable[0]}|unreadable|after`);
});

test("a group of a 6.0 server is pulled, and its preview lists no difference", async () => {
  const project = newProject(await newZabbix("6.0"));
  await pull(
    project,
    "--group",
    "Zabbix servers",
    "--group",
    "Templates/Operating*",
    ...named("Zabbix server*", "Linux by Zabbix agent", "Templates/Operating systems"),
  );
  expect(read(project, "groups.ts")).toContain('new zabbix.TemplateGroup("Templates/Operating systems"');
  expect(read(project, "templates/linux-by-zabbix-agent.ts")).toContain("widget.graph(");
  expect(existsSync(project.path("templates/zabbix-server-health.ts"))).toBe(false);
  await prepare(project);
  expect((await project.preview()).report).toEqual([]);
});

test("export and decree files become a program that makes what they say", async () => {
  const zabbix = await newZabbix();
  const project = newProject(zabbix);
  const template = {
    uuid: "0123456789ab4cde8f0123456789abcd",
    template: "Old",
    name: "Old",
    groups: [{ name: "Old things" }],
    items: [{ uuid: "1123456789ab4cde8f0123456789abcd", name: "Load", key: "load" }],
  };
  project.write("in/old.json", JSON.stringify({ zabbix_export: { version: "6.0", templates: [template] } }));
  project.write(
    "in/decree.yml",
    "set_macro:\n  - { name: SITE, value: 'at ${PLACE}' }\nuser_group:\n  - { name: Night shift }\n",
  );
  project.env.PLACE = "place-41c7";
  const legacy = join(checkout, "test/fixtures/legacy/4.4.xml");
  const { output } = await pull(project, "--from", "in/old.json", "--from", "in/decree.yml", "--from", legacy);
  expect(zabbix.relay.calls).toEqual([]);
  expect(output).toContain("older than Zabbix 5.4");
  expect(sources(project)).not.toContain("place-41c7");

  await prepare(project);
  await project.up();
  const { templates } = await exported(zabbix, [{ section: "templates", name: "Old" }]);
  expect(templates).toEqual([{ ...template, items: [{ ...template.items[0], history: "90d" }] }]);
  expect(await zabbix.sql("SELECT value FROM globalmacro WHERE macro = '{$SITE}'")).toBe("at place-41c7");
  expect(await zabbix.api("usergroup.get", { filter: { name: "Night shift" } })).toHaveLength(1);
});

test("--refs gives handles that are checked, and that stand for the template", async () => {
  const project = newProject(await newZabbix());
  await pull(project, "--kind", "Script");
  expect((await project.cli("pull", "--refs", "--out", "refs", "--name", "Linux by Zabbix agent")).code).toBe(0);
  project.write(
    "index.ts",
    `import * as zabbix from "pulumi-zabbix";
    import { linuxByZabbixAgent as linux } from "./refs/linux-by-zabbix-agent.ts";
    // @ts-expect-error a text has no average
    export const misuse = () => linux.items.systemName.avg("5m");
    new zabbix.Template("Mine", {
      groups: ["Templates"],
      templates: [linux],
      triggers: [{ name: "Busy", expression: linux.items.cpuUtilization.min("5m").gt(linux.macros.cpuUtilCrit) }],
      dashboards: [{ name: "Disks", widgets: [zabbix.widget.graphPrototype({ graph: linux.graphPrototypes.diskReadWriteRates })] }],
    });`,
  );
  expect(await typeErrors(project)).toBe("");
  const { stdout } = await project.cli("render", "--out", "rendered");
  const rendered = read(project, stdout.trim());
  expect(rendered).toContain("min(/Mine/system.cpu.util,5m)>{$CPU.UTIL.CRIT}");
  expect(rendered).toMatch(/templates:\s+- name: '?Linux by Zabbix agent/);
});

test("a mistake is refused before anything is written", async () => {
  const project = newProject(await newZabbix());
  project.write("out/scripts.ts", "mine");
  const refusals = {
    'There is no kind "Hots" to pull. Did you mean "Host"?': ["--kind", "Hots"],
    '--name "Pong" matches nothing. Did you mean "Ping"?': ["--kind", "Script", "--name", "Pong"],
    'already has "scripts.ts"': ["--kind", "Script"],
    "absent.yaml": ["--from", "absent.yaml"],
  };
  for (const [message, options] of Object.entries(refusals)) {
    expect(await project.cli("pull", "--out", "out", ...options)).toMatchObject({
      code: 1,
      output: expect.stringContaining(message),
    });
  }
  expect(readdirSync(project.path("out"))).toEqual(["scripts.ts"]);
  expect(read(project, "out/scripts.ts")).toBe("mine");
});
