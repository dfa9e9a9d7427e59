import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { withEveryKind } from "../fixtures/released.ts";
import { newStack, newZabbix, versions } from "../harness/index.ts";
import { built, startRun } from "../harness/provider.ts";
import type { Interceptor, Json } from "../harness/relay.ts";

const { open, seal } = built("./provider/lifecycle/record");

const failingLog =
  (fail: Interceptor): Interceptor =>
  (call, forward, response) =>
    call.method === "auditlog.get" ? fail(call, forward, response) : forward();

const failures: Record<string, Interceptor> = {
  "a gateway's timeout": async (_, __, response) => void response.writeHead(504).end(),
  "a firewall's page": async (_, __, response) => void response.writeHead(403).end("Blocked"),
  "a database error": async () => ({ error: { data: "SQL statement execution has failed" } }),
  silence: () => new Promise(() => {}),
};

const user = (name: string, password = "f81d4fae-7dec"): string =>
  `new zabbix.User("${name}", { role: "User role", groups: ["Guests"], password: "${password}" });`;

test.each(versions)("on %s, a failing audit log fails nothing, and shows no false drift later", async (version) => {
  const zabbix = await newZabbix(version);
  const stack = newStack(zabbix);
  const idOf = (name: string) => zabbix.sql(`SELECT userid FROM users WHERE username = '${name}'`);

  for (const [index, [title, failure]] of Object.entries(failures).entries()) {
    if (title === "silence" && version === "6.0") continue;
    const name = `user-${index}`;
    stack.stack = name;
    await stack.program(user(name)).up("--skip-preview");
    await zabbix.api("user.update", { userid: await idOf(name), usrgrps: [{ usrgrpid: "7" }] });

    zabbix.relay.intercept = failingLog(failure);
    stack.env.ZABBIX_TIMEOUT = title === "silence" ? "5" : undefined;
    const { output, calls } = await stack
      .program(user(name, "0c1d-new-9e8f") + user(`${name}-new`))
      .up("--skip-preview");
    expect(output, title).toContain("audit log gave no answer");
    // Once for the secrets, and once for the author of the drift.
    expect(
      calls.filter(({ method }) => method === "auditlog.get"),
      title,
    ).toHaveLength(2);
    expect(stack.state.size).toBe(2);
    zabbix.relay.intercept = undefined;
    await stack.expectClean();
  }

  // A change long after an old record is found, though a newer record was looked at first.
  stack.stack = "aged";
  await stack.program(user("recent") + user("aged")).up("--skip-preview");
  const aged = [...stack.state.values()].find(({ id }) => id === "aged")!;
  const day = 86_400;
  Object.assign(aged.outputs, seal("User", { ...open(aged.outputs), time: open(aged.outputs).time - 100 * day }));
  await zabbix.api("user.update", { userid: aged.outputs.zabbixId, passwd: "by-hand-77aa" });
  await zabbix.sql(`UPDATE auditlog SET clock = clock - ${90 * day} WHERE resourceid = ${aged.outputs.zabbixId}`);
  expect((await stack.preview()).report).toMatchObject([{ path: 'User["aged"].password' }]);

  const queries = zabbix.relay.calls.filter(({ method }) => method === "auditlog.get");
  const oldest = Math.min(...queries.map(({ params }) => params.time_from));
  expect(oldest).toBeGreaterThan(Date.now() / 1000 - 200 * day);
});

test.each(versions)(
  "on %s, without the log a renamed token is revoked, and a look-alike is not deleted",
  async (version) => {
    const zabbix = await newZabbix(version);
    const stack = newStack(zabbix);
    const token = 'new zabbix.ApiToken("ci", { user: "Admin", expiresAt: "NEVER", storeAt: "token.txt" });';
    await stack.program(`${token} new zabbix.Host("web-1", { groups: ["Linux servers"] });`).up("--skip-preview");
    const outputsOf = (kind: string) => [...stack.state.values()].find((it) => it.outputs.kind === kind)!.outputs;
    const { token: value, zabbixId: tokenid } = outputsOf("ApiToken");
    const hostid = outputsOf("Host").zabbixId;
    const works = () => zabbix.api("host.get", { limit: 1 }, value).then(Boolean, () => false);
    await zabbix.api("token.update", { tokenid, name: "renamed", description: "and edited" });
    await zabbix.api("host.update", { hostid, host: "payments", name: "payments" });
    expect(await works()).toBe(true);

    zabbix.relay.intercept = failingLog(failures["a gateway's timeout"]!);
    expect((await stack.preview()).report).toContainEqual(expect.objectContaining({ path: 'Host["web-1"].host' }));
    const { output } = await stack.fails("destroy", "--yes", "--skip-preview", "--continue-on-error");
    expect(output).toMatch(/host "web-1": its id now has the name "payments", and the audit log does not tell/);
    expect([await works(), existsSync(stack.path("token.txt"))]).toEqual([false, false]);
    expect(await zabbix.api("host.get", { hostids: hostid })).toHaveLength(1);

    zabbix.relay.intercept = undefined;
    await stack.destroy();
    expect(await zabbix.api("host.get", { hostids: hostid })).toEqual([]);
  },
);

test("an object of every kind is deleted though it was renamed on the server", async () => {
  const zabbix = await newZabbix();
  const stack = withEveryKind(newStack(zabbix));
  await stack.up("--skip-preview");
  const run = await startRun(zabbix);
  const objects = [...stack.state.values()].flatMap(({ outputs: { kind: name, zabbixId } }) => {
    const kind = built("./provider/kinds").kindOf(name);
    const isNamed = kind.remove && kind.table && !kind.attached && !kind.declaration.singleton;
    return isNamed ? [{ ...kind.table(run.api), zabbixId }] : [];
  });
  const rowsOf = ({ object, id, name, params, zabbixId }: Json) =>
    zabbix.api(`${object}.get`, { ...params, output: [id, name], [`${id}s`]: [zabbixId] });
  expect(objects.length).toBeGreaterThan(30);

  for (const it of objects) {
    const [row] = await rowsOf(it);
    const renamed = row[it.name].replace(/saved/i, "MOVED");
    await zabbix.api(`${it.object}.update${it.methodSuffix ?? ""}`, { [it.id]: it.zabbixId, [it.name]: renamed });
  }
  // With a new value too, only the log knows the token.
  await zabbix.api("token.generate", [objects.find(({ object }) => object === "token").zabbixId]);
  await stack.destroy();
  for (const it of objects) expect(await rowsOf(it), it.object).toEqual([]);
});
