import { globSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { exportFiles, readExport } from "../../sdk/exportFormat/read.ts";
import { newDaemon, newStack, newZabbix, vendorFolder, versions } from "../harness/index.ts";
import type { RealVersion } from "../harness/postgres.ts";
import { isWrite } from "../harness/relay.ts";
import { daemonCollector, sqlCollector } from "../witness/discovery.ts";
import { changesBetween, readSchema, takeSnapshot } from "../witness/snapshot.ts";
import { emptying } from "../witness/witness.ts";

/** The edits so far are in `o`. */
const program = (edits: object, site: string) => `
  import { discovery, item, macro } from "pulumi-zabbix";
  const o = ${JSON.stringify(edits)};
  const trapper = (key, more) => item.trapper({ key, name: "Item", ...more });
  const template = (name, args) => new zabbix.Template(name, { groups: ["Templates"], ...args });
  for (const name of ["A", "B"]) template("Guest " + name, { items: [trapper("guest." + name)] });

  const master = trapper(o.master ?? "master", { valueType: "TEXT", history: 0 });
  const fromMaster = (path) => ({ masterItem: master, preprocessing: [zabbix.preprocess.jsonPath(path)] });
  const found = trapper("found[{#NAME}]");
  const load = trapper("load", o.load);
  template("Base", {
    description: o.description,
    macros: [macro("KEEP", o.keep ?? "30d")],
    items: [
      master, load, item.dependent({ key: "part", name: "Part", ...fromMaster("$.value") }),
      trapper("kept", { history: "{$KEEP}" }),
      ...(o.spares ?? ["unused", "used"]).map((key) => trapper(key)),
    ],
    triggers: [{ name: "Busy", expression: load.last().gt(1), ...o.busy }],
    httptests: [{ name: "Site", agent: o.agent, steps: (o.steps ?? ["Home", "Login"]).map((name, index) => ({ name, url: "${site}/" + index })) }],
    discoveryRules: [discovery.dependent({
      key: "rule", name: o.ruleName ?? "Rule", ...fromMaster("$.rows"),
      itemPrototypes: [found, ...(o.share ? [item.dependent({ key: "share[{#NAME}]", name: "Share", ...fromMaster("$.value") })] : [])],
      triggerPrototypes: [{ name: "{#NAME} is full", expression: found.last().gt(1), opdata: o.opdata }],
      hostPrototypes: [{ name: "guest-{#HOST}", groupLinks: ["Discovered hosts"], templates: [o.guest ?? "Guest A"] }],
    })],
  });
  const own = [trapper("own"), ...(o.second ? [trapper("second")] : [])];
  new zabbix.Host("inside", {
    groups: ["Linux servers"], templates: o.unlinked ? [] : ["Base"], description: o.note, items: own,
    interfaces: [{ ip: "127.0.0.1", port: new URL("${site}").port, details: o.snmp ?? {} }],
    macros: [macro.secret("THEIRS")],
    triggers: [{ name: "Own", expression: own.map(({ key }) => "last(//" + key + ")>1").join(" or ") }, ...(o.triggers ?? [])],
    graphs: o.graphs,
  });`;

/** A server with a host of the stack and another team's, on which discovery has run and values have come in. */
async function livedIn(version: RealVersion) {
  const zabbix = await newZabbix(version);
  const { api, sql } = zabbix;
  await sql(emptying);
  const daemon = version === "7.0" ? await newDaemon(zabbix) : undefined;
  const collector = daemon ? daemonCollector(daemon) : sqlCollector(zabbix);
  const schema = await readSchema(zabbix);
  const snapshot = () => takeSnapshot(zabbix, schema);
  const stack = newStack(zabbix);
  const edits = {};
  const edit = (more: object) => stack.program(program(Object.assign(edits, more), zabbix.url));
  await edit({}).up();

  const hostid = (name: string) => sql(`SELECT hostid FROM hosts WHERE host = '${name}'`);
  const itemid = async (host: string, key: string) =>
    sql(`SELECT itemid FROM items WHERE hostid = ${await hostid(host)} AND key_ = '${key}'`);
  await api("host.create", {
    host: "outside",
    groups: [{ groupid: 2 }],
    templates: [{ templateid: await hostid("Base") }],
  });
  const discover = async () => collector.discover(await snapshot());
  await discover();

  return {
    zabbix,
    stack,
    edit,
    hostid,
    itemid,
    discover,
    async raise(name: string) {
      const at = await snapshot();
      await collector.raise(
        at.rows("triggers").filter((row) => row.description === name && !row.uuid),
        at,
      );
    },
    /** Gives the items with this key on every host a value that is `days` old. */
    collect: (key: string, days = 0) =>
      sql(`INSERT INTO history_uint SELECT itemid, extract(epoch FROM now()) - ${days} * 86400, 1, 0
        FROM items JOIN hosts USING (hostid) WHERE key_ LIKE '${key}' AND hosts.status = 0`),
    /** Applies an edit, and gives the columns and the rows that it changed, and its effects less the hosts reached. */
    async apply(more: object) {
      const before = await snapshot();
      const outcome = await edit(more).up("--skip-preview");
      const changes = changesBetween(before, await snapshot()).map(({ table, column, after }) =>
        column ? `${table}.${column}` : `${after ? "+" : "-"}${table}`,
      );
      const effects = outcome.report
        .filter(({ effect }) => effect && effect !== "HOSTS_REACHED")
        .flatMap(({ effect, objects }) => objects.map(({ name, host }) => `${effect} ${host} ${name}`));
      return { ...outcome, changes: changes.toSorted(), effects: effects.toSorted() };
    },
  };
}

const times = (count: number, change: string): string[] => Array(count).fill(change);

test.each(versions)("on %s, an edit changes its own rows, and leaves what hosts have tuned", async (version) => {
  const { zabbix, stack, edit, apply, hostid, itemid, discover, raise, collect } = await livedIn(version);
  const { api, sql, relay } = zabbix;
  for (const host of ["inside", "outside"]) {
    const of = async (object: string, name: string) =>
      (
        await api(`${object}.get`, {
          hostids: await hostid(host),
          filter: { [object === "httptest" ? "name" : "description"]: name },
        })
      )[0];
    const tags = [{ tag: "team", value: host }];
    await api("item.update", { itemid: await itemid(host, "load"), history: "90d", tags });
    await api("trigger.update", { triggerid: (await of("trigger", "Busy")).triggerid, priority: 5, tags });
    await api("triggerprototype.update", {
      triggerid: (await of("triggerprototype", "{#NAME} is full")).triggerid,
      status: 1,
    });
    await api("httptest.update", { httptestid: (await of("httptest", "Site")).httptestid, status: 1 });
    const filter = { evaltype: 0, conditions: [{ macro: "{#NAME}", value: "." }] };
    await api("discoveryrule.update", { itemid: await itemid(host, "rule"), lifetime: "1d", filter });
  }
  await sql("UPDATE hostmacro SET value = 'set by hand' WHERE macro = '{$THEIRS}'");
  await stack.expectClean();

  const described = await apply({ description: "New" });
  expect([described.changes, described.report.length, described.writes.length]).toEqual([["hosts.description"], 1, 1]);

  // The very entities that are tuned. Each has a row in the template and one on each host.
  const tuned = await apply({
    load: { units: "%" },
    busy: { opdata: "Now" },
    opdata: "Left",
    agent: "Bot",
    ruleName: "Disks",
  });
  expect(tuned.changes).toEqual([
    ...times(3, "httptest.agent"),
    ...times(3, "items.name"),
    ...times(3, "items.units"),
    ...times(6, "triggers.opdata"),
  ]);
  expect(tuned.output).toContain('template "Base": up passes the change on to 2 hosts: host "inside", host "outside".');
  expect([tuned.effects, tuned.output.includes("warning")]).toEqual([[], false]);

  // A gateway loses the answer to a write that went through.
  relay.intercept = async (call, forward, response) => {
    const reply = await forward();
    return isWrite(call) ? void response.writeHead(504).end() : reply;
  };
  expect((await apply({ load: { units: "B" } })).changes).toEqual(times(3, "items.units"));
  relay.intercept = undefined;

  const replaced = await apply({ busy: { opdata: "Now", priority: "HIGH" } });
  expect(replaced.effects).toEqual(["TUNING_REPLACED inside Busy", "TUNING_REPLACED outside Busy"]);

  // A master's new key, with no renamedFrom.
  await collect("part");
  const rekeyed = await apply({ master: "master.new" });
  expect(rekeyed.changes).toEqual([...times(3, "+items"), ...times(3, "-items"), ...times(6, "items.master_itemid")]);
  expect(rekeyed.effects).toEqual([]);
  expect(await sql("SELECT count(*) FROM hosts WHERE host LIKE 'guest-h%'")).toBe("2");

  // The same when discovered items depend on the master. No call can repoint them, so the master itself stays.
  await apply({ share: true });
  await discover();
  await collect("share[a]");
  const kept = await apply({ master: "master.newer" });
  expect(kept.output).toContain('- item master.new: no longer in code; up gives it the key "master.newer"');
  expect([kept.changes, kept.effects]).toEqual([[...times(3, "items.key_"), "items.uuid"], []]);
  expect(await itemid("outside", "share[a]")).not.toBe("");

  // A trigger with an acknowledged problem gains an item that is new in the same run.
  await raise("Own");
  const [{ eventid, objectid }] = await api("problem.get", { filter: { name: "Own" } });
  await api("event.acknowledge", { eventids: eventid, action: 2 });
  expect((await apply({ second: true })).effects).toEqual([]);
  expect(await api("problem.get", { filter: { name: "Own" } })).toMatchObject([
    { eventid, objectid, acknowledged: "1" },
  ]);

  if (version === "7.0") {
    await apply({ snmp: { maxRepetitions: 60 } });
    await apply({ snmp: {} });
    const repetitions = `SELECT max_repetitions FROM interface_snmp JOIN interface USING (interfaceid) WHERE hostid = ${await hostid("inside")}`;
    expect(await sql(repetitions)).toBe("10");
  }
  expect(await sql("SELECT DISTINCT value FROM hostmacro WHERE macro = '{$THEIRS}'")).toBe("set by hand");

  // Zabbix accepts a write and stores something else, or nothing.
  for (const stored of ["Other", undefined]) {
    relay.intercept = (call, forward) => {
      if (call.method === "host.update") call.params[0].description = stored;
      return forward();
    };
    const { output } = await edit({ note: "Wanted" }).fails("up", "--yes");
    expect(output).toContain('host "inside": Zabbix accepted the write, but description is "Other" and not "Wanted".');
  }
  relay.intercept = undefined;
  await stack.fails("preview", "--expect-no-changes");
  await stack.up();
  await stack.expectClean();
});

test.each(versions)("on %s, a warning names each loss, and there is none without one", async (version) => {
  const { zabbix, stack, edit, apply, hostid, itemid, raise, collect } = await livedIn(version);
  const { api, sql } = zabbix;
  const onBoth = (effect: string, name: string) => [`${effect} inside ${name}`, `${effect} outside ${name}`];

  const harmless = await apply({ spares: ["used"], load: { valueType: "FLOAT", history: "1d" }, keep: "20d" });
  expect([harmless.effects, harmless.output.includes("warning")]).toEqual([[], false]);
  await apply({ load: {} });

  await collect("load", 10);
  await collect("kept", 10);
  expect((await apply({ load: { history: "14d" } })).effects).toEqual([]);
  stack.env.ZABBIX_PROTECT_HISTORY = "true";
  const refused = await edit({ load: { history: "7d" } }).fails("up", "--yes");
  expect(refused.output).toMatch(
    /item load: up makes the housekeeper delete the older history of item "load" on "inside".*protectHistory/,
  );
  expect(refused.writes).toEqual([]);
  delete stack.env.ZABBIX_PROTECT_HISTORY;
  expect((await apply({})).effects).toEqual(onBoth("HISTORY_DELETED", "load"));
  await api("usermacro.create", { hostid: await hostid("outside"), macro: "{$KEEP}", value: "90d" });
  expect((await apply({ keep: "7d" })).effects).toEqual(["HISTORY_DELETED inside kept"]);
  expect((await apply({ load: { history: "7d", valueType: "FLOAT" } })).effects).toEqual(
    onBoth("HISTORY_HIDDEN", "load"),
  );

  // A renamed web step keeps its items, and a dropped one does not.
  await collect("web.test.rspcode%");
  const renamed = await apply({ steps: ["Start", "Login"] });
  expect([renamed.effects, renamed.changes.filter((it) => /^[-+]/.test(it))]).toEqual([[], []]);
  expect((await apply({ steps: ["Start"] })).effects).toEqual(
    onBoth("HISTORY_DELETED", "web.test.rspcode[Site,Login]"),
  );

  await collect("guest.A");
  expect((await apply({ guest: "Guest B" })).effects).toEqual([
    "HISTORY_DELETED guest-h0 guest.A",
    "HISTORY_DELETED guest-h1 guest.A",
  ]);

  // Another team's item depends on one that goes.
  const theirs = {
    name: "Theirs",
    key_: "theirs",
    type: 18,
    value_type: 3,
    master_itemid: await itemid("outside", "used"),
  };
  await api("item.create", { ...theirs, hostid: await hostid("outside") });
  const guarded = await edit({ spares: [] }).fails("up", "--yes");
  expect(guarded.output).toContain(
    'item used: up also deletes someone else\'s item "theirs" on "outside". This is refused.',
  );
  expect(guarded.writes).toEqual([]);
  stack.env.ZABBIX_FORCE = "true";
  expect((await apply({})).effects).toEqual(["OTHERS_DELETED outside theirs"]);
  delete stack.env.ZABBIX_FORCE;

  // A trigger and a graph that someone has made on a discovered item.
  const byHand = { description: "By hand", expression: "last(/inside/found[a])>1", priority: 4 };
  const makeByHand = async () => {
    await api("trigger.create", byHand);
    await api("graph.create", {
      name: "By hand",
      width: 900,
      height: 200,
      gitems: [{ itemid: await itemid("inside", "found[a]"), color: "1A7C11" }],
    });
  };
  await makeByHand();
  await raise("By hand");
  const strays = await edit({ note: "New" }).preview();
  expect(strays.output).toContain('+ trigger "By hand": only on the server');
  expect(strays.output).toContain('+ graph "By hand": only on the server');
  expect(strays.output).toContain('up drops the open problems of trigger "By hand" on "inside"');
  const pulled = await stack.cli("pull", "--out", "pulled", "--kind", "Host", "--name", "inside");
  expect(pulled.code, pulled.output).toBe(0);
  const sources = globSync(stack.path("pulled/**/*.ts")).map((file) => readFileSync(file, "utf8"));
  expect(sources.join("")).toMatch(/name: "By hand"[^]*found\[a\][^]*name: "By hand"[^]*found\[a\]/);
  const declared = await apply({
    triggers: [{ name: "By hand", expression: "last(//found[a])>1", priority: "HIGH" }],
    graphs: [{ name: "By hand", graphItems: ["found[a]"] }],
  });
  expect(declared.changes).toEqual(["hosts.description"]);
  await stack.expectClean();
  const undiscovered = await edit({ graphs: [{ name: "By hand", graphItems: ["found[b]"] }] }).fails("preview");
  expect(undiscovered.output).toContain("has not been discovered");
  await apply({ triggers: [], graphs: [] });
  expect(
    await sql(
      "SELECT description FROM triggers WHERE description = 'By hand' UNION SELECT name FROM graphs WHERE name = 'By hand'",
    ),
  ).toBe("");

  // A run is killed just after it has unlinked a template.
  const killer = new AbortController();
  zabbix.relay.intercept = async (call, forward) => {
    const reply = await forward();
    if (isWrite(call)) killer.abort();
    return reply;
  };
  await edit({ unlinked: true }).pulumi(["up", "--yes", "--skip-preview"], killer.signal);
  zabbix.relay.intercept = undefined;
  const resumed = await apply({});
  expect([resumed.changes, resumed.effects]).toEqual([[], []]);
  expect(await itemid("inside", "load")).not.toBe("");
  await stack.expectClean();
});

test.each(versions)(
  "on %s, a one-line edit of the vendor's Linux template changes only that line's rows",
  async (version) => {
    const zabbix = await newZabbix(version);
    const schema = await readSchema(zabbix);
    const document: any = readExport(exportFiles(join(vendorFolder(version), "os/linux"))[0]!);
    const stack = newStack(zabbix).program('new zabbix.ExportFile("linux", { path: "linux.json", adopt: true });');
    const changesOf = async (edit: (template: any) => void) => {
      edit(document.templates[0]);
      const before = await takeSnapshot(zabbix, schema);
      await stack.write("linux.json", JSON.stringify({ zabbix_export: document })).up();
      return changesBetween(before, await takeSnapshot(zabbix, schema)).map(
        ({ table, column }) => `${table}.${column}`,
      );
    };
    await changesOf(() => {});

    // The stock host links the template.
    expect(await changesOf(({ macros }) => (macros[0].value = "7m"))).toEqual(["hostmacro.value"]);
    expect(await changesOf(({ items }) => (items[0].delay = "7m"))).toEqual(times(2, "items.delay"));
    expect(
      await changesOf(({ items }) => (items.find((it: any) => it.triggers).triggers[0].priority = "DISASTER")),
    ).toEqual(times(2, "triggers.priority"));
    expect(await changesOf(({ discovery_rules: [rule] }) => (rule.item_prototypes[0].description = "New"))).toEqual(
      times(2, "items.description"),
    );
    await stack.expectClean();
  },
);
