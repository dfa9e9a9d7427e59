import { expect, test } from "vitest";
import { countOf, hosts } from "../fixtures/hosts.ts";
import { newProject, newZabbix } from "../harness/index.ts";
import { goThroughLifecycle, type Row } from "../harness/lifecycle.ts";
import { isWrite } from "../harness/relay.ts";

test("after `up` is killed, the next one prints the command that converges", async () => {
  const zabbix = await newZabbix();
  const project = newProject(zabbix).program(hosts(["killed-1", "killed-2"]));
  const killer = new AbortController();
  zabbix.relay.intercept = async (call, forward) => {
    const reply = await forward();
    if (!isWrite(call)) return reply;
    killer.abort();
    return new Promise(() => {});
  };
  await project.pulumi(["up", "--yes", "--skip-preview"], killer.signal);
  zabbix.relay.intercept = undefined;
  await project.succeeds("cancel", "--yes");
  expect((await project.fails("up", "--yes", "--skip-preview")).output).toContain("ZABBIX_ADOPT=true pulumi up");
  project.env.ZABBIX_ADOPT = "true";
  await project.up();
  expect(await countOf(zabbix, "killed-%")).toBe("2");
});

test("a rotated token is explained", async () => {
  const zabbix = await newZabbix();
  const project = newProject(zabbix).program('new zabbix.HostGroup("Group 1");');
  await project.up("-c", `zabbix:token=${zabbix.token}`);
  const [{ tokenid }] = await zabbix.api("token.get");
  zabbix.token = (await zabbix.api("token.generate", [tokenid]))[0].token;
  await project.succeeds("config", "set", "--secret", "zabbix:token", zabbix.token);
  expect((await project.fails("destroy", "--yes", "--skip-preview")).output).toContain("--run-program");
  await project.destroy("--run-program");
  expect(await zabbix.api("hostgroup.get", { search: { name: "Group " }, startSearch: true })).toEqual([]);
});

test("a template and a host go through the whole lifecycle", async () => {
  const zabbix = await newZabbix();
  const row = (kind: "Template" | "Host", name: string, fields: string): Row => {
    const object = kind.toLowerCase();
    const id = `${object}id`;
    return {
      kind,
      name,
      args: [`{ ${fields}, description: "first" }`, `{ ${fields}, description: "second" }`],
      get: async () => (await zabbix.api(`${object}.get`, { filter: { host: name }, selectItems: ["key_"] }))[0],
      holds: [
        { description: "first", items: [{ key_: "hits" }] },
        { description: "second", items: [{ key_: "hits" }] },
      ],
      drift: (found) => zabbix.api(`${object}.update`, { [id]: found[id], description: "by hand" }),
      reported: new RegExp(
        `zabbix:${kind} \\(${name}\\):\\s+warning: DIFF.*\\s+~ description: "?by hand"? on the server`,
      ),
      remove: (found) => zabbix.api(`${object}.delete`, [found[id]]),
    };
  };
  await goThroughLifecycle(newProject(zabbix), [
    row("Template", "Web", 'groups: ["Templates"], items: [zabbix.item.trapper({ key: "hits", name: "Hits" })]'),
    row("Host", "web-1", 'groups: ["Linux servers"], templates: ["Web"]'),
  ]);
});

test("an alias keeps an object under a new Pulumi name, and retainOnDelete leaves one on the server", async () => {
  const zabbix = await newZabbix();
  const project = newProject(zabbix);
  const host = (pulumiName: string, name: string, options = ""): string =>
    `new zabbix.Host("${pulumiName}", { name: "${name}", groups: ["Linux servers"] }, { ${options} });`;
  const stored = () => zabbix.sql("SELECT hostid, host FROM hosts WHERE host LIKE 'web-%' ORDER BY host");
  await project.program(host("old", "web-1") + host("kept", "web-2", "retainOnDelete: true")).up();
  const before = await stored();
  expect(before).toMatch(/^\d+\|web-1\n\d+\|web-2$/);

  const { output, writes } = await project.program(host("new", "web-1", 'aliases: [{ name: "old" }]')).up();
  expect(output).toMatch(/kept delete\S*\[retain\]/);
  expect(writes).toEqual([]);
  expect(await stored()).toBe(before);

  await project.destroy();
  expect(await stored()).toBe(before.split("\n")[1]);
});

test("the record of a write that got no answer is encrypted in the state", async () => {
  const zabbix = await newZabbix();
  const project = newProject(zabbix).program(hosts(["late"]));
  zabbix.relay.intercept = async (call, forward, response) =>
    isWrite(call) ? void response.writeHead(504).end() : forward();
  await project.fails("up", "--yes", "--skip-preview");
  const state = JSON.parse((await project.succeeds("stack", "export")).stdout);
  expect(state.deployment.resources.find(({ id }) => id === "late").outputs.record).toHaveProperty("ciphertext");
});
