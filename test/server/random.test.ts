import * as fc from "fast-check";
import { expect, test } from "vitest";
import { newStack, newZabbix } from "../harness/index.ts";

const [seed, rounds, editsPerRound] = [Number(process.env.SEED ?? 20261221), 3, 60];
const owners = ["t0", "t1", "t2", "h0", "h1", "h2"];
const priorities = ["INFO", "HIGH", "DISASTER"];

/** An owner's items by slot, with a trigger each or not; the key of a slot changes when its item is renamed. */
const blankModel = () =>
  Object.fromEntries(
    owners.map((name) => [name, { items: {}, macros: {}, tags: {}, description: "", status: "ENABLED" }]),
  );

const program = (model) => `
for (const [name, { items, macros, tags, description, status }] of Object.entries(${JSON.stringify(model)})) {
  const made = Object.entries(items).map(([slot, { priority, limit, ...args }]) => {
    const item = zabbix.item.trapper({ name: "Item " + slot, ...args });
    return { item, triggers: priority ? [{ name: "Trigger " + slot, expression: item.last().gt(limit), priority }] : [] };
  });
  const args = {
    description,
    items: made.map(({ item }) => item),
    triggers: made.flatMap(({ triggers }) => triggers),
    macros: Object.entries(macros).map(([macro, value]) => zabbix.macro(macro, value)),
    tags: Object.entries(tags).map(([tag, value]) => ({ tag, value })),
  };
  if (name[0] === "t") new zabbix.Template(name, { groups: ["Templates"], ...args });
  else new zabbix.Host(name, { groups: ["Linux servers"], templates: ["t" + name[1]], status, ...args });
}`;

test("after any edits to the program and the server, up converges and keeps the items' ids", async () => {
  const zabbix = await newZabbix();
  const project = newStack(zabbix);
  const model = blankModel();
  /** The id of each item that nobody has removed since the last up. */
  const ids = new Map();
  let serial = 0;

  const rowOf = async (object, id, owner, filter) => {
    const hostids = await zabbix.sql(`SELECT hostid FROM hosts WHERE host = '${owner}'`);
    const [row] = await zabbix.api(`${object}.get`, { hostids, filter, output: [id] });
    return row && { [id]: row[id] };
  };
  const onServer = (object, id, filterOf, act) => async (edit) => {
    const row = await rowOf(object, id, edit.owner, filterOf(edit));
    if (row) await act(row, edit);
  };
  const onItem = (act) =>
    onServer("item", "itemid", ({ owner, slot }) => ({ itemid: ids.get(`${owner}/${slot}`) ?? 0 }), act);
  const onTrigger = (act) => onServer("trigger", "triggerid", ({ slot }) => ({ description: `Trigger ${slot}` }), act);
  const onMacro = (act) => onServer("usermacro", "hostmacroid", ({ slot }) => ({ macro: `{$M${slot}}` }), act);
  const inItem =
    (change) =>
    ({ owner, slot, value }) =>
      model[owner].items[slot] && change(model[owner].items[slot], value, owner);
  const edits = {
    addItem: ({ owner, slot }) =>
      (model[owner].items[slot] ??= { key: `${owner}.k${serial++}`, limit: 0, priority: "INFO" }),
    removeItem: ({ owner, slot }) => delete model[owner].items[slot] && ids.delete(`${owner}/${slot}`),
    renameItem: inItem((item, _, owner) =>
      Object.assign(item, { renamedFrom: item.renamedFrom ?? item.key, key: `${owner}.k${serial++}` }),
    ),
    changeUnits: inItem((item, value) => (item.units = ["", "B", "%"][value])),
    changePriority: inItem((item, value) => (item.priority = value ? priorities[value] : undefined)),
    changeLimit: inItem((item, value) => (item.limit = value)),
    setMacro: ({ owner, slot, value }) => (model[owner].macros[`M${slot}`] = ["", "1", undefined][value]),
    setTag: ({ owner, slot, value }) => (model[owner].tags[`T${slot}`] = ["", "1", undefined][value]),
    describe: ({ owner, value }) =>
      Object.assign(model[owner], { description: "line\n".repeat(value), status: value ? "ENABLED" : "DISABLED" }),
    serverUnits: onItem((row, { value }) =>
      zabbix.api("item.update", { ...row, units: ["", "B", "s"][value], status: value % 2 }),
    ),
    serverDeletesItem: onItem(
      (row, { owner, slot }) => ids.delete(`${owner}/${slot}`) && zabbix.api("item.delete", [row.itemid]),
    ),
    serverPriority: onTrigger((row, { value }) =>
      zabbix.api("trigger.update", { ...row, priority: value, status: value % 2 }),
    ),
    serverMacro: onMacro((row, { value }) =>
      value
        ? zabbix.api("usermacro.update", { ...row, value: "x" })
        : zabbix.api("usermacro.delete", [row.hostmacroid]),
    ),
    async serverAddsItem({ owner }) {
      const hostid = await zabbix.sql(`SELECT hostid FROM hosts WHERE host = '${owner}'`);
      await zabbix.api("item.create", { hostid, key_: `stray${serial++}`, name: "Stray", type: 2, value_type: 3 });
    },
  };
  const anEdit = fc.record({
    action: fc.constantFrom(...Object.keys(edits), "addItem"),
    owner: fc.constantFrom(...owners),
    slot: fc.nat(2),
    value: fc.nat(2),
  });
  const samples = await fc.sample(anEdit, { seed, numRuns: rounds * editsPerRound, unbiased: true });

  const upAndNoteIds = async () => {
    await project.program(program(model)).up();
    for (const owner of owners) {
      for (const [slot, item] of Object.entries<any>(model[owner].items)) {
        const { itemid } = await rowOf("item", "itemid", owner, { key_: item.key });
        expect(itemid, `${owner} ${item.key}`).toBe(ids.get(`${owner}/${slot}`) ?? itemid);
        ids.set(`${owner}/${slot}`, itemid);
        delete item.renamedFrom;
      }
    }
  };
  for (const owner of owners) for (const slot of [0, 1]) edits.addItem({ owner, slot });
  await upAndNoteIds();
  while (samples.length > 0) {
    for (const edit of samples.splice(0, editsPerRound)) await edits[edit.action](edit);
    await upAndNoteIds();
    await project.program(program(model)).expectClean();
  }

  const fresh = await newZabbix();
  await newStack(fresh).program(program(model)).up();
  const contentsOf = async ({ api, sql }) => {
    const idsOf = async (letter) => (await sql(`SELECT hostid FROM hosts WHERE host ~ '^${letter}[0-9]$'`)).split("\n");
    const options = { templates: await idsOf("t"), hosts: await idsOf("h") };
    const disabled = await sql(`SELECT count(*) FROM items JOIN hosts USING (hostid) LEFT JOIN functions USING (itemid)
      LEFT JOIN triggers USING (triggerid) WHERE host ~ '^h[0-9]$' AND 1 IN (items.status, triggers.status)`);
    return [await api("configuration.export", { format: "yaml", options }), disabled];
  };
  expect(await contentsOf(zabbix)).toEqual(await contentsOf(fresh));
});
