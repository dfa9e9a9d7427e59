import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse, stringify } from "yaml";
import { expect, test } from "vitest";
import { declare, resource, yamlProject } from "../fixtures/plugin.ts";
import { newZabbix, vendorFolder } from "../harness/index.ts";
import type { Project } from "../harness/project.ts";
import type { Json } from "../harness/relay.ts";
import type { Zabbix } from "../harness/zabbix.ts";

const stateOf = (project: Project): string =>
  readFileSync(join(project.home, ".pulumi/stacks/test", `${project.stack}.json`), "utf8");

const named = async (zabbix: Zabbix, object: string, filter: Json, more: Json = {}): Promise<Json> =>
  (await zabbix.api(`${object}.get`, { filter, ...more }))[0];

test("import by name writes nothing, and the code that it prints has nothing to change", async () => {
  const zabbix = await newZabbix();
  const project = yamlProject(zabbix);
  const groups = { createMissing: true };
  const parts = ["templates", "items", "triggers", "graphs", "discoveryRules", "valueMaps", "templateDashboards"];
  await zabbix.api("configuration.import", {
    format: "yaml",
    source: readFileSync(join(vendorFolder("7.0"), "os/linux/template_os_linux.yaml"), "utf8"),
    rules: Object.fromEntries(["template_groups", ...parts].map((part) => [part, groups])),
  });
  const run = (kind: string, name: string, id: string) =>
    project.pulumi(["import", "--yes", "--skip-preview", "--out", `${name}.yaml`, `zabbix:index:${kind}`, name, id]);

  expect((await run("HostGroup", "typo", "Linux server")).output).toMatch(
    /does not exist.*Did you mean "Linux servers"/,
  );
  const resources = {};
  for (const [kind, name, id] of [
    ["HostGroup", "linux", "Linux servers"],
    ["Template", "agent", "Linux by Zabbix agent"],
  ] as const) {
    const { code, output, writes } = await run(kind, name, id);
    expect(code, output).toBe(0);
    expect(output).not.toMatch(/warning/);
    expect(writes).toEqual([]);
    Object.assign(resources, (parse(readFileSync(project.path(`${name}.yaml`), "utf8")) as Json).resources);
  }
  const { agent } = resources as Json;
  expect(agent.properties.items).toContainEqual(expect.objectContaining({ key: "system.cpu.util" }));
  await declare(project, resources).expectClean();

  agent.properties.description = "Ours now";
  await declare(project, resources).up();
  expect(await named(zabbix, "template", { host: "Linux by Zabbix agent" })).toMatchObject({ description: "Ours now" });
});

test("one stack manages two servers, and a changed setting of a provider replaces nothing", async () => {
  const [first, second] = [await newZabbix("7.0"), await newZabbix("6.0")];
  const project = yamlProject(first);
  const program = (settings: Json): Json => ({
    old: { type: "pulumi:providers:zabbix", properties: { url: second.relay.url, report: "old.jsonl", ...settings } },
    here: resource("HostGroup", { name: "Both" }),
    there: resource("HostGroup", { name: "Both" }, { provider: "${old}" }),
    files: resource("ExportFile", { path: "export.yaml" }, { providers: ["${old}"] }),
  });
  const template = {
    template: "Filed",
    name: "Filed",
    uuid: "0123456789ab4def8123456789abcdef",
    groups: [{ name: "Files" }],
  };
  const groups = [{ name: "Files", uuid: "1123456789ab4def8123456789abcdef" }];
  project.write("export.yaml", stringify({ zabbix_export: { version: "6.0", groups, templates: [template] } }));
  await declare(project, program({ token: second.token })).up();
  const { groupid } = await named(second, "hostgroup", { name: "Both" });
  expect(await named(first, "hostgroup", { name: "Both" })).toBeDefined();
  expect(await named(second, "template", { host: "Filed" })).toBeDefined();
  expect(await named(first, "template", { host: "Filed" })).toBeUndefined();
  expect(stateOf(project)).not.toContain(second.token);

  const changed = await declare(project, program({ user: "Admin", password: "zabbix", timeout: 60 })).up();
  expect(changed.output).toMatch(/1 updated/);
  expect(changed.output).not.toMatch(/replac/);
  expect(await named(second, "hostgroup", { name: "Both" })).toMatchObject({ groupid });

  await project.destroy();
  for (const zabbix of [first, second]) expect(await named(zabbix, "hostgroup", { name: "Both" })).toBeUndefined();
  expect(await named(second, "template", { host: "Filed" })).toBeUndefined();
});

test("secrets stay secret, marked or not, and a diff names the property", async () => {
  const zabbix = await newZabbix();
  const project = yamlProject(zabbix);
  const program = (round: number): Json => ({
    group: resource("HostGroup"),
    web: resource("Host", {
      groups: ["${group.name}"],
      description: { "fn::secret": `marker-marked-${round}` },
      interfaces: [{ ip: "192.0.2.1", details: { community: `marker-community-${round}` } }],
      macros: [
        { macro: "PASS", type: "SECRET_TEXT", value: `marker-macro-${round}` },
        // Unknown at the first preview, and with it the whole spec.
        { macro: "GROUP", value: "${group.zabbixId}" },
      ],
      tags: [
        { tag: "a", value: "1" },
        { tag: "b", value: "2" },
      ],
    }),
    user: resource("User", {
      username: "ann",
      password: `marker-password-${round}`,
      role: "User role",
      groups: ["Guests"],
    }),
    token: resource("ApiToken", { user: "${user.name}" }),
  });
  const shown: string[] = [];
  const run = async (...args: string[]) => {
    const outcome = await project.succeeds(...args, "--diff");
    shown.push(outcome.output, JSON.stringify(outcome.report), stateOf(project));
    return outcome;
  };

  declare(project, program(1), { outputs: { token: "${token.token}" } });
  expect((await run("up", "--yes")).output).toMatch(/token *: \[secret\]/);
  const host = await named(zabbix, "host", { host: "web" }, { selectMacros: "extend" });
  const { groupid } = await named(zabbix, "hostgroup", { name: "group" });
  expect(host.description).toBe("marker-marked-1");
  expect(host.macros).toContainEqual(expect.objectContaining({ macro: "{$GROUP}", value: groupid }));

  const tags = [
    { tag: "a", value: "1" },
    { tag: "b", value: "3" },
  ];
  await zabbix.api("host.update", { hostid: host.hostid, description: "marker-drifted", tags });
  const { steps } = JSON.parse((await project.succeeds("preview", "--json")).stdout);
  const step = steps.find(({ op }: Json) => op === "update");
  expect(Object.keys(step.detailedDiff).sort()).toEqual(["description", "tags[1].value"]);
  expect((await run("refresh", "--yes", "--skip-preview")).output).toContain("3 on the server, 2 in code");

  declare(project, program(2), { outputs: { token: "${token.token}" } });
  await run("up", "--yes", "--skip-preview");
  expect(await zabbix.sql("SELECT value FROM hostmacro WHERE macro = '{$PASS}'")).toBe("marker-macro-2");
  expect(shown.join("\n").match(/.*marker-.*/g)).toBeNull();
});

test("ExportFile applies a folder in order, reads it in few calls and reports drift", async () => {
  const zabbix = await newZabbix();
  const project = yamlProject(zabbix);
  const names = Array.from({ length: 12 }, (_, index) => `T${index}`);
  const templates = names.map((name, index) => ({
    uuid: `${String(index).padStart(12, "0")}4def8123456789abcdef`,
    template: name,
    name,
    groups: [{ name: "Files" }],
    templates: index < 2 ? [{ name: names[index + 1] }] : [],
  }));
  const groups = [{ name: "Files", uuid: "1123456789ab4def8123456789abcdef" }];
  project.write("files/a.yaml", stringify({ zabbix_export: { version: "7.0", template_groups: groups, templates } }));
  declare(project, {
    files: resource("ExportFile", { path: "files" }),
    web: resource("Host", { groups: ["Linux servers"], templates: ["T0"] }, { dependsOn: ["${files}"] }),
  });
  await project.succeeds("up", "--yes");
  const { templateid, parentTemplates } = await named(
    zabbix,
    "template",
    { host: "T0" },
    { selectParentTemplates: ["host"] },
  );
  expect(parentTemplates).toMatchObject([{ host: "T1" }]);

  await zabbix.api("template.update", { templateid, description: "by hand" });
  const { output, calls } = await project.fails("preview", "--expect-no-changes");
  expect(output).toMatch(/zabbix:index:Template \(T0\):\s+warning: DIFF template "T0"/);
  expect(
    calls.filter(({ method, params }) => method === "configuration.export" && params.options.templates).length,
  ).toBeLessThan(3);

  await project.destroy();
  expect(await zabbix.api("template.get", { filter: { host: names } })).toEqual([]);
});

test("bad arguments, two resources for one object and an existing object are refused before any write", async () => {
  const project = yamlProject(await newZabbix());
  for (const [resources, message] of [
    [
      { a: resource("HostGroup", { name: "Same" }), b: resource("HostGroup", { name: "Same" }) },
      /host group "Same" is declared twice/,
    ],
    [
      { web: resource("Host", { groups: ["Linux servers"], interfaces: [{ port: 1 }] }) },
      /host "web": interfaces\[0\]\.ip is required/,
    ],
    [{ linux: resource("HostGroup", { name: "Linux servers" }) }, /already exists on the server.*adopt: true/],
  ] as const) {
    const { output, writes } = await declare(project, resources).fails("preview");
    expect(output).toMatch(message);
    expect(writes).toEqual([]);
  }
});

test("a create that fails after the write stays in the state, and the next up finishes it", async () => {
  const zabbix = await newZabbix();
  const project = declare(yamlProject(zabbix), { half: resource("HostGroup") });
  let hasCreated = false;
  zabbix.relay.intercept = async ({ method, request }, forward) => {
    if (hasCreated)
      return {
        jsonrpc: "2.0",
        id: request.id,
        error: { code: -32500, message: "Application error.", data: "Out of order." },
      };
    hasCreated = method === "hostgroup.create";
    return forward();
  };
  expect((await project.fails("up", "--yes", "--skip-preview")).output).toContain("Out of order.");
  zabbix.relay.intercept = undefined;
  const { writes, output } = await project.up();
  expect(output).toMatch(/1 updated/);
  expect(writes).toEqual([]);
  expect(await named(zabbix, "hostgroup", { name: "half" })).toBeDefined();
});
