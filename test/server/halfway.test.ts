import { expect, test } from "vitest";
import { countOf, hosts } from "../fixtures/hosts.ts";
import { newStack, newZabbix } from "../harness/index.ts";
import { isWrite } from "../harness/relay.ts";

test("one bad template among fifty is named, with its entity, and the others are applied", async () => {
  const zabbix = await newZabbix();
  const project = newStack(zabbix).program(`
    for (let n = 1; n <= 50; n++) {
      const item = (key, raw) => zabbix.item.agent({ key, name: key, raw });
      new zabbix.Template("Fifty " + n, { groups: ["Templates"], items: [item("good"), item("bad", n === 7 ? { delay: "soon" } : {})] });
    }`);
  const { output, writes } = await project.fails("up", "--yes", "--skip-preview");
  expect(output).toMatch(/template "Fifty 7": Zabbix refused configuration.import: Invalid item "bad" delay/);
  expect(await countOf(zabbix, "Fifty %")).toBe("49");
  expect(writes.some(({ params }) => JSON.parse(params.source).zabbix_export.templates.length > 1)).toBe(true);
});

test("lost, late and garbled replies make no duplicate", async () => {
  const zabbix = await newZabbix();
  const project = newStack(zabbix);
  const { relay } = zabbix;

  // The first reply to each kind of call is a proxy's error page, though the call went through.
  const seen = new Set();
  relay.intercept = async (call, forward, response) => {
    const reply = await forward();
    if (seen.has(call.method)) return reply;
    seen.add(call.method);
    if (call.method === "hostgroup.create") response.destroy();
    else response.writeHead(502).end("<html>Bad gateway</html>");
  };
  const first = `${hosts(["lost"])} new zabbix.HostGroup("Lost group");`;
  const { writes } = await project.program(first).up();
  expect(writes.map(({ method }) => method).toSorted()).toEqual(["configuration.import", "hostgroup.create"]);

  // The write reaches Zabbix only after the provider has given up on it.
  const held = [];
  relay.intercept = (call, forward) => (isWrite(call) ? new Promise(() => held.push(forward)) : forward());
  project.env.ZABBIX_TIMEOUT = "6";
  const late = await project.program(first + hosts(["late"])).fails("up", "--yes", "--skip-preview");
  expect(late.output).toContain("did not answer in 6 s");
  expect(held).toHaveLength(1);
  await held[0]();
  relay.intercept = undefined;
  delete project.env.ZABBIX_TIMEOUT;
  expect([...project.state.values()].find(({ id }) => id === "late").secretOutputs).toContain("record");
  await project.up();
  expect((await countOf(zabbix, "l__t")) + (await countOf(zabbix, "late"))).toBe("11");
  await project.expectClean();
});

test("two stacks that share a new group apply at once", async () => {
  const zabbix = await newZabbix();
  const projects = ["a", "b"].map((side) => {
    const entry = (n: number) => ({
      host: `both-${side}${n}`,
      name: `both-${side}${n}`,
      groups: [{ name: "Shared" }],
      templates: [{ name: "ICMP Ping" }],
      interfaces: [{ interface_ref: "if1" }],
    });
    const groups = [{ uuid: "0123456789ab4def8123456789abcdef", name: "Shared" }];
    const document = { version: "7.0", host_groups: groups, hosts: Array.from({ length: 8 }, (_, n) => entry(n)) };
    return newStack(zabbix)
      .write("hosts.json", JSON.stringify({ zabbix_export: document }))
      .program(
        'new zabbix.ExportFile("hosts", { path: "hosts.json" }); new zabbix.TemplateGroup("Both", { adopt: true });',
      );
  });
  // Both have seen that a group is missing before either creates it. Each stack writes one call at a time.
  const both = Promise.withResolvers<void>();
  let arrived = 0;
  zabbix.relay.intercept = async (call, forward) => {
    if (isWrite(call) && ++arrived === 2) both.resolve();
    if (isWrite(call)) await both.promise;
    return forward();
  };
  await Promise.all(projects.map((project) => project.up()));
  expect(await zabbix.sql("SELECT count(*) FROM hstgrp WHERE name IN ('Shared', 'Both')")).toBe("2");
  const found = await zabbix.api("host.get", { search: { host: "both-" }, selectTriggers: "count" });
  expect(found.map(({ triggers }) => triggers)).toEqual(Array(16).fill("3"));
});
