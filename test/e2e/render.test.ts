import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readExport } from "../../sdk/exportFormat/read.ts";
import { bareImport, exported } from "../harness/bare.ts";
import { newProject, newZabbix } from "../harness/index.ts";
import { checkout } from "../harness/machine.ts";
import type { Project } from "../harness/project.ts";
import type { Json } from "../harness/relay.ts";

const program = `
const config = new pulumi.Config();
const cpu = zabbix.item.agent({ key: "system.cpu.util", name: "CPU", valueType: "FLOAT", description: "a\\n b" });
const ping = zabbix.item.agent({ key: "agent.ping", name: "Ping" });
const web = new zabbix.Template("web", {
  groups: ["Templates/Web"],
  templates: ["z-base"],
  macros: [zabbix.macro("CPU.MAX", config.requireNumber("cpuMax"))],
  items: [cpu, ping],
  triggers: [
    { name: "Busy", expression: cpu.min("5m").gt(90) },
    { name: "Busy and up", expression: cpu.last().gt(95).and(ping.last().eq(1)) },
  ],
});
new zabbix.Template("z-base", { groups: ["Templates/Web"] });
const servers = new zabbix.HostGroup("Web servers");
new zabbix.HostGroup("Spare");
new zabbix.Host("web-1", {
  groups: [servers],
  templates: [web],
  description: pulumi.interpolate\`key \${pulumi.secret("marker-1")}\`,
  tags: [{ tag: "floor", value: String(config.requireObject("site").floor + 1) }],
  interfaces: [{ ip: "192.0.2.10" }],
  ipmiPassword: "marker-2",
  macros: [
    { macro: "{$A}", type: "SECRET_TEXT", value: "marker-3" },
    { macro: "{$B}", value: config.requireSecret("token") },
  ],
});`;

const stackFile = "config:\n  test:cpuMax: 80\n  test:site: { floor: 2 }\n  test:token:\n    secure: v1:marker-4\n";
const objects = [
  { section: "templates", name: "web" },
  { section: "hosts", name: "web-1" },
];

async function rendered(project: Project, ...flags: string[]): Promise<string[]> {
  rmSync(project.path("out"), { recursive: true, force: true });
  const { code, output } = await project.cli("render", "--out", "out", ...flags);
  expect(code, output).toBe(0);
  expect(output).not.toContain("marker");
  return output.split("\n").filter((line) => line.startsWith("out/"));
}

const textOf = (project: Project, file: string): string => readFileSync(project.path(file), "utf8");

test("rendered files import through Zabbix's own API, in every format and on every version", async () => {
  const zabbix = await newZabbix();
  const project = newProject(zabbix).program(program).write("Pulumi.dev.yaml", stackFile);

  expect(await rendered(project)).toEqual(["out/zabbix.yaml"]);
  const text = textOf(project, "out/zabbix.yaml");
  const document: Json = readExport(project.path("out/zabbix.yaml"));
  expect(text).not.toContain("marker");
  expect(document.version).toBe("7.0");
  expect(document.host_groups.map(({ name }: Json) => name)).toEqual(["Spare", "Web servers"]);
  expect(document.triggers).toMatchObject([{ name: "Busy and up" }]);
  expect(document.templates[1].items[0].triggers).toMatchObject([{ name: "Busy" }]);
  expect(document.templates[1].macros).toMatchObject([{ value: "80" }]);
  expect(document.hosts[0]).toMatchObject({
    description: "{$SECRET}",
    ipmi_password: "{$SECRET}",
    tags: [{ value: "3" }],
  });
  expect(document.hosts[0].macros.map(({ value }: Json) => value)).toEqual([undefined, "{$SECRET}"]);
  await rendered(project);
  expect(textOf(project, "out/zabbix.yaml")).toBe(text);

  await bareImport(zabbix, "yaml", text);
  const fromYaml = await exported(zabbix, objects);
  expect(fromYaml.hosts[0].templates).toEqual([{ name: "web" }]);
  await rendered(project, "--format", "json");
  await bareImport(zabbix, "json", textOf(project, "out/zabbix.json"));
  expect(await exported(zabbix, objects)).toEqual(fromYaml);

  const older = await newZabbix("6.0");
  const files = await rendered(project, "--split", "--format=xml", "--zabbix=6.0", "--config=cpuMax=70");
  expect(files).toEqual(["groups", "templates/z-base", "templates/web", "hosts/web-1"].map((it) => `out/${it}.xml`));
  for (const file of files) await bareImport(older, "xml", textOf(project, file));
  expect((await exported(older, objects)).templates[0].macros).toEqual([{ macro: "{$CPU.MAX}", value: "70" }]);
  expect(zabbix.relay.calls).toEqual([]);
});

test("a CommonJS project under Pulumi's TypeScript renders, and old files keep their format", async () => {
  const zabbix = await newZabbix();
  const legacy = JSON.stringify(join(checkout, "test/fixtures/legacy"));
  const project = newProject(zabbix)
    .write("Pulumi.yaml", "name: test\nruntime: nodejs\n")
    .write("package.json", "{}")
    .write("tsconfig.json", '{ "compilerOptions": { "rootDir": "." } }')
    .write("groups.ts", 'export enum Groups { Web = "Web" }')
    .program(
      `import { Groups } from "./groups";
      new zabbix.Template("t", { groups: [Groups.Web] });
      new zabbix.ExportFile("old", { path: ${legacy} });`,
    );
  const files = await rendered(project);
  expect(files).toEqual(["-1.0", "-2.0", "-3.4", "-4.4", ""].map((format) => `out/zabbix${format}.yaml`));
  for (const file of files) await bareImport(zabbix, "yaml", textOf(project, file));
  expect(await zabbix.sql("SELECT count(*) FROM hosts WHERE host = 't' OR host ILIKE '%legacy%'")).toBe("7");
});

test("what cannot be rendered is refused without a stack trace, and nothing is written", async () => {
  const project = newProject(await newZabbix());
  const refusal = async (...flags: string[]): Promise<string> => {
    const { code, output } = await project.cli("render", "--out", "out", ...flags);
    expect(code).toBe(1);
    expect(output).not.toMatch(/^\s+at /m);
    expect(existsSync(project.path("out"))).toBe(false);
    return output;
  };
  expect(await refusal("--formt", "xml")).toContain('Did you mean "--format"?');
  expect(await refusal("--zabbix", "5.0")).toContain("--zabbix takes one of 6.0, 6.2");
  project.program('new zabbix.Template("t", { groups: ["G"], itemz: [] });');
  expect(await refusal()).toContain('Did you mean "items"?');
  project.program('new zabbix.Template("t", { groups: ["G"], description: new zabbix.HostGroup("g").zabbixId });');
  expect(await refusal()).toContain('template "t": it depends on a value that is known only in a deployment');
  project.program('new zabbix.Template("t", { groups: ["G"], readme: "Read me" });');
  expect(await refusal("--zabbix", "7.0")).toContain('template "t": readme needs Zabbix 7.4');
  project.write("Pulumi.dev.yaml", "").write("Pulumi.prod.yaml", "");
  expect(await refusal()).toContain('Choose a stack with --stack: "dev", "prod"');

  await rendered(project, "--stack", "prod");
  expect(readExport(project.path("out/zabbix.yaml")).version).toBe("7.4");
});
