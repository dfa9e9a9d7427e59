import { expect, test } from "vitest";
import { logInWith, openSessions } from "../fixtures/access.ts";
import { withEveryKind } from "../fixtures/released.ts";
import { newStack, newZabbix, versions } from "../harness/index.ts";
import { built } from "../harness/provider.ts";
import type { Json } from "../harness/relay.ts";
import type { Stack } from "../harness/stack.ts";
import type { Zabbix } from "../harness/zabbix.ts";

const host = 'new zabbix.Host("web-1", { groups: ["Linux servers"] });';
const hostid = (zabbix: Zabbix) => zabbix.sql("SELECT hostid FROM hosts WHERE host = 'web-1'");
const savedOf = (stack: Stack, kind: string) => [...stack.state.values()].find((it) => it.outputs.kind === kind)!;

/** A lifecycle whose stack has this state, and what it has said. */
function lifecycleWith(zabbix: Zabbix, readState: () => Promise<Json[]>, more: Json = {}) {
  const said: string[] = [];
  const given: Json = { url: zabbix.relay.url, token: zabbix.token, ...more };
  const settings = () => built("./provider/api/settings").readSettings((name: string) => given[name]);
  const { Lifecycle } = built("./provider/lifecycle/lifecycle");
  return { said, lifecycle: new Lifecycle(settings, async ({ text }: Json) => void said.push(text), readState) };
}

test.each(versions)("on %s, the state says whose an object is, and without it nothing is deleted", async (version) => {
  const zabbix = await newZabbix(version);
  const stack = newStack(zabbix).program(host);
  await stack.up();
  const own: Json = savedOf(stack, "Host");
  const id = await hostid(zabbix);

  const provider = (name: string, url: Json): Json => ({
    urn: name,
    id: "1",
    type: "pulumi:providers:zabbix",
    inputs: { url },
  });
  const providers = [
    provider("here", `${zabbix.relay.url}/`),
    provider("there", "https://other.example.com"),
    provider("secret", { ciphertext: "x" }),
  ];
  const twin = (change: Json): Json => ({ ...own, urn: own.urn.replace("web-1", "twin"), ...change });
  const wouldDelete = async (other: Json): Promise<boolean> => {
    const { lifecycle } = lifecycleWith(zabbix, async () => [...providers, own, other]);
    let isAsked = false;
    zabbix.relay.intercept = async ({ method }, forward) => {
      isAsked ||= method === "host.delete";
      return method === "host.delete" ? { result: {} } : forward();
    };
    await lifecycle.delete(own.outputs, own.urn);
    zabbix.relay.intercept = undefined;
    return isAsked;
  };
  const cases: [string, Json, boolean][] = [
    ["another holder", twin({}), false],
    ["one under the plugin", twin({ type: "zabbix:index:Host", provider: "here::1" }), false],
    ["its replacement", { ...own, provider: "here::1" }, false],
    ["one that never learnt the id", twin({ outputs: { ...own.outputs, zabbixId: "" } }), false],
    ["a namesake behind a secret URL", twin({ provider: "secret::1" }), false],
    ["another name behind a secret URL", twin({ provider: "secret::1", id: "db-1" }), true],
    ["the same id on another server", twin({ provider: "there::1" }), true],
    ["the same id of another kind", twin({ type: "zabbix:index:Script" }), true],
    ["the host's encryption", twin({ type: "zabbix:index:HostEncryption" }), true],
    ["a resource that only reads it", twin({ external: true }), true],
  ];
  for (const [title, other, isDeleted] of cases) expect(await wouldDelete(other), title).toBe(isDeleted);

  let readings = 0;
  const { lifecycle } = lifecycleWith(zabbix, async () => (readings++, [own]));
  await lifecycle.check({ kind: "HostGroup", secrets: [] }, { urn: own.urn, isNew: false });
  expect(readings).toBe(0);
  const run = await lifecycle.run();
  const answers = [run.isInStack("Host", id), run.isInStack("Host", "10084"), run.isInStack("User", id)];
  expect([await Promise.all(answers), readings]).toEqual([[true, false, false], 1]);

  const broken = () => Promise.reject(new Error("no backend"));
  const blind = lifecycleWith(zabbix, broken);
  await expect(blind.lifecycle.delete(own.outputs, own.urn)).rejects.toThrow(
    /host "web-1": another resource may hold it. The stack's state cannot be read \(no backend\).*ZABBIX_FORCE/,
  );
  expect(await (await blind.lifecycle.run()).isInStack("Host", id)).toBe(false);
  expect(blind.said).toEqual([expect.stringContaining("count as other people's")]);
  await expect(lifecycleWith(zabbix, async () => []).lifecycle.delete(own.outputs, own.urn)).rejects.toThrow(
    "lacks this resource",
  );
  expect(await hostid(zabbix)).toBe(id);

  const forced = lifecycleWith(zabbix, broken, { force: "true" });
  await forced.lifecycle.delete(own.outputs, own.urn);
  expect(forced.said).toContainEqual(expect.stringContaining("It is deleted all the same"));
  expect(await hostid(zabbix)).toBe("");
});

test("on 6.0 a host group and a template group of one name are one object, which the last of them deletes", async () => {
  const zabbix = await newZabbix("6.0");
  const stack = newStack(zabbix);
  const count = () => zabbix.sql("SELECT count(*) FROM hstgrp WHERE name = 'Both'");
  const [ofHosts, ofTemplates] = ["Host", "Template"].map((it) => `new zabbix.${it}Group("Both", { adopt: true });`);
  await stack.program(ofHosts!).up();
  await stack.program(ofHosts! + ofTemplates).up();
  await stack.program(ofTemplates!).up();
  expect(await count()).toBe("1");
  await stack.program(ofHosts! + ofTemplates).up();
  await stack.destroy();
  expect(await count()).toBe("0");
});

test("an encryption that moves to another host leaves the first to a resource that has taken it", async () => {
  const zabbix = await newZabbix();
  const stack = newStack(zabbix);
  for (const name of ["a", "b"]) await zabbix.api("host.create", { host: name, groups: [{ groupid: "2" }] });
  const encryption = (name: string, on: string): string =>
    `new zabbix.HostEncryption("${name}", { host: "${on}", connect: "CERT", adopt: true });`;
  await stack.program(encryption("mover", "a")).up();
  await stack.program(encryption("heir", "a") + encryption("mover", "b")).up();
  expect(await zabbix.sql("SELECT tls_connect FROM hosts WHERE host IN ('a', 'b')")).toBe("4\n4");
});

test("the input that binds a saved plan is there only for what someone else has put on the server", async () => {
  const zabbix = await newZabbix();
  const stack = withEveryKind(newStack(zabbix));
  const bound = (): Json =>
    Object.fromEntries(
      [...stack.state.values()].flatMap(({ id, inputs }) =>
        inputs.changedOnServer ? [[id, inputs.changedOnServer]] : [],
      ),
    );
  const up = () => stack.up("--skip-preview");
  await up();
  await up();
  expect(bound()).toEqual({});

  // The host is checked after its group and its template have got their new names.
  const renamed = (suffix: string): string => `
    const group = new zabbix.HostGroup("g", { name: "Group ${suffix}" });
    const template = new zabbix.Template("t", { name: "Template ${suffix}", groups: ["Templates"] });
    new zabbix.Host("web-1", { groups: [group], templates: [template] });`;
  stack.stack = "renaming";
  await stack.program(renamed("one")).up("--skip-preview");
  await stack.program(renamed("two")).up("--skip-preview");
  expect(bound()).toEqual({});

  await zabbix.api("host.update", { hostid: await hostid(zabbix), status: 1 });
  await up();
  expect(Object.keys(bound())).toEqual(["web-1"]);
  await stack.expectClean();
});

test.each(versions)("on %s, pull leaves no session open, also when it fails", async (version) => {
  const zabbix = await newZabbix(version);
  const stack = newStack(zabbix);
  logInWith(stack, "Admin", "zabbix");
  const sessions = await openSessions(zabbix);
  expect(await stack.cli("pull", "--out", "a", "--kind", "HostGroup")).toMatchObject({ code: 0 });
  zabbix.relay.intercept = async ({ method }, forward) =>
    method === "template.get" ? { error: { data: "Broken." } } : forward();
  expect((await stack.cli("pull", "--out", "b", "--refs")).output).toContain("Broken.");
  expect(await openSessions(zabbix)).toBe(sessions);
});
