import { expect, test } from "vitest";
import { newStack, newZabbix, versions } from "../harness/index.ts";
import { isWrite, type Call } from "../harness/relay.ts";

const templates = (count: number, characters: number): string => `
  for (let n = 1; n <= ${count}; n++) {
    new zabbix.Template("Large " + n, { groups: ["Templates"], description: "x".repeat(${characters}) });
  }`;

test("a write or a read that is too large for the server is split, until one object alone is too large", async () => {
  const zabbix = await newZabbix();
  const stack = newStack(zabbix);
  const refused: Call[] = [];
  // A web server's limit on a request, and PHP's on the memory for a reply. Two templates fit, and three do not.
  const limit = 25_000;
  zabbix.relay.intercept = async (call, forward, response) => {
    const reply = JSON.stringify(call.request).length > limit ? undefined : await forward();
    if (reply && JSON.stringify(reply).length <= limit) return reply;
    if (reply && call.method !== "configuration.export") return reply;
    refused.push(call);
    response.writeHead(reply ? 500 : 413).end();
  };

  await stack.program(templates(6, 10_000)).up();
  expect(refused.filter(isWrite)).not.toEqual([]);
  expect(await zabbix.sql("SELECT count(*) FROM hosts WHERE host LIKE 'Large %'")).toBe("6");
  refused.length = 0;
  await stack.expectClean();
  expect(refused.map(({ method }) => method)).toContain("configuration.export");

  const { output } = await stack.program(templates(1, 30_000)).fails("up", "--yes");
  expect(output).toMatch(/template "Large 1": .*HTTP 413.*post_max_size/);
});

test.each(versions)("a write that collides in the database of %s is sent again", async (version) => {
  const zabbix = await newZabbix(version);
  // A sequence is not rolled back, so it counts the attempts.
  await zabbix.sql(`
    CREATE SEQUENCE attempts;
    CREATE FUNCTION collide() RETURNS trigger LANGUAGE plpgsql AS $$
      BEGIN IF nextval('attempts') % 2 = 1 THEN RAISE deadlock_detected; END IF; RETURN NEW; END $$;
    CREATE TRIGGER collide BEFORE INSERT ON hstgrp FOR EACH ROW EXECUTE FUNCTION collide();
    CREATE TRIGGER collide BEFORE INSERT ON hosts FOR EACH ROW EXECUTE FUNCTION collide()`);
  const stack = newStack(zabbix).program('new zabbix.Host("busy-1", { groups: [new zabbix.HostGroup("Busy")] });');

  const { writes } = await stack.up();
  expect(writes.map(({ method }) => method)).toEqual([
    "hostgroup.create",
    "hostgroup.create",
    "configuration.import",
    "configuration.import",
  ]);
  const members =
    "SELECT host FROM hosts JOIN hosts_groups USING (hostid) JOIN hstgrp g USING (groupid) WHERE g.name = 'Busy'";
  expect(await zabbix.sql(members)).toBe("busy-1");
  await stack.expectClean();
});
