import { cpSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { newProject, newZabbix } from "../harness/index.ts";
import { checkout, mustRun } from "../harness/machine.ts";
import type { Project } from "../harness/project.ts";
import type { Json } from "../harness/relay.ts";

const folder = mkdtempSync(join(tmpdir(), "pulumi-zabbix-package-"));
let tarball: string;

const versionOf = (name: string): string =>
  JSON.parse(readFileSync(join(checkout, "node_modules", name, "package.json"), "utf8")).version;
const quiet = ["--prefer-offline", "--no-audit", "--no-fund"];

// Packed from a copy without scripts: `prepare` would build anew, under the other tests' feet.
beforeAll(async () => {
  const own = JSON.parse(readFileSync(join(checkout, "package.json"), "utf8"));
  for (const path of own.files) cpSync(join(checkout, path), join(folder, path), { recursive: true });
  writeFileSync(join(folder, "package.json"), JSON.stringify({ ...own, scripts: {} }));
  tarball = join(folder, (await mustRun("npm", ["pack", "--silent"], { cwd: folder })).trim());
});

afterAll(() => rmSync(folder, { recursive: true, force: true }));

function manifest(project: Project, more: Json = {}, packages: string[] = []): void {
  const others = ["@pulumi/pulumi", ...packages].map((name) => [name, versionOf(name)]);
  const dependencies = { "pulumi-zabbix": `file:${tarball}`, ...Object.fromEntries(others) };
  project.write("package.json", JSON.stringify({ name: "outside", private: true, dependencies, ...more }));
}

const npmInstall = (project: Project): Promise<string> =>
  mustRun("npm", ["install", ...quiet], { cwd: project.folder });

test("examples/yaml goes through up, drift, repair and destroy on the installed plugin", async () => {
  const zabbix = await newZabbix();
  const project = newProject(zabbix, { link: false });
  cpSync(join(checkout, "examples/yaml/Pulumi.yaml"), project.path("Pulumi.yaml"));
  manifest(project);
  await npmInstall(project);
  await project.succeeds("config", "set", "--secret", "statusToken", "marker-status-token");
  const one = async (object: string, filter: Json, more: Json = {}): Promise<Json> =>
    (await zabbix.api(`${object}.get`, { filter, ...more }))[0];
  const read = async () => ({
    trigger: await one("trigger", { description: "CPU is busy" }, { templated: true }),
    host: await one("host", { host: "web-1" }, { selectParentTemplates: ["host"] }),
    group: await one("usergroup", { name: "Operations" }, { selectHostGroupRights: "extend" }),
    action: await one("action", { name: "Page operations" }, { selectFilter: "extend" }),
  });
  const declared = {
    trigger: { priority: "4" },
    host: { status: "0", parentTemplates: [{ host: "Web server" }] },
    group: { hostgroup_rights: [{ permission: "2" }] },
    action: { status: "0", filter: { conditions: [{}, {}] } },
  };

  await project.succeeds("up", "--yes");
  const { trigger, host, group, action } = await read();
  expect({ trigger, host, group, action }).toMatchObject(declared);
  expect(await zabbix.sql("SELECT value FROM hostmacro WHERE macro = '{$STATUS.TOKEN}'")).toBe("marker-status-token");

  await zabbix.api("trigger.update", { triggerid: trigger.triggerid, priority: 5 });
  await zabbix.api("host.update", { hostid: host.hostid, status: 1 });
  await zabbix.api("usergroup.update", { usrgrpid: group.usrgrpid, hostgroup_rights: [] });
  await zabbix.api("action.delete", [action.actionid]);
  const { output, writes, report } = await project.fails("preview", "--expect-no-changes");
  expect(writes).toEqual([]);
  expect(output).toMatch(/zabbix:index:Template \(web\):\s+warning: DIFF template "Web server"/);
  expect(output).toContain('trigger "CPU is busy" priority: DISASTER on the server, HIGH in code');
  expect(output).toContain('MISS trigger action "Page operations"');
  for (const property of ["triggers", "status", "hostGroups"]) expect(output).toContain(`[diff: ~${property}]`);
  const reported = report.map(({ effect, status }) => effect ?? status);
  expect(reported.toSorted(), output).toEqual(["DIFF", "DIFF", "HOSTS_REACHED", "MISS", "MISS"]);

  await project.up();
  expect(await read()).toMatchObject(declared);
  await project.expectClean();
  await project.destroy();
  expect(Object.values(await read()).filter(Boolean)).toEqual([]);
});

const program = `
const group = new zabbix.HostGroup("Packaged");
const ping = zabbix.item.agent({ key: "agent.ping", name: "Ping" });
new zabbix.Host("packaged", { groups: [group], interfaces: [{ ip: "192.0.2.1" }], items: [ping] });
`;

const setUps: Record<string, (project: Project) => Promise<unknown>> = {
  "a CommonJS project that Pulumi's own ts-node compiles and checks"(project) {
    project.write("Pulumi.yaml", "name: test\nruntime: nodejs\n");
    const compilerOptions = {
      strict: true,
      target: "es2022",
      module: "nodenext",
      moduleResolution: "nodenext",
      skipLibCheck: true,
    };
    project.write("tsconfig.json", JSON.stringify({ compilerOptions, files: ["index.ts"] }));
    manifest(project, {}, ["typescript", "@types/node"]);
    return npmInstall(project);
  },
  "an ES module project"(project) {
    manifest(project, { type: "module" });
    return npmInstall(project);
  },
  "a pnpm project"(project) {
    manifest(project, { type: "module" });
    return mustRun("npx", ["--yes", "--prefer-offline", "pnpm@10.34.9", "install", "--prefer-offline"], {
      cwd: project.folder,
    });
  },
};

test.each(Object.keys(setUps))(
  "in %s: up; then, from another folder, a refresh without a write, and destroy",
  async (name) => {
    const zabbix = await newZabbix();
    const project = newProject(zabbix, { link: false }).program(program);
    await setUps[name]!(project);
    const items = (): Promise<Json> => zabbix.api("item.get", { host: "packaged" });

    await project.up();
    expect(await items()).toMatchObject([{ key_: "agent.ping" }]);
    renameSync(project.folder, (project.folder += "-moved"));
    expect((await project.up("--refresh", "--expect-no-changes")).writes).toEqual([]);
    await project.destroy();
    expect(await zabbix.api("hostgroup.get", { filter: { name: "Packaged" } })).toEqual([]);
  },
);

test("the tarball's declaration files carry the doc comments", async () => {
  const declarations = await mustRun("tar", ["-xzOf", tarball, "package/dist/sdk/resources/monitoring.d.ts"]);
  expect(declarations).toMatch(/Removing one deletes its history\. \*\/\s+items:/);
});
