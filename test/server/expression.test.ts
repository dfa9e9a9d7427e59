import * as fc from "fast-check";
import { expect, test } from "vitest";
import { functions, type ZabbixFunction } from "../../sdk/catalog/functions.ts";
import { catalog } from "../../sdk/catalog/index.ts";
import { inventoryCodes } from "../../sdk/catalog/inventory.ts";
import type { Parameter } from "../../sdk/catalog/parameters.ts";
import { methodName } from "../../sdk/expression/builder.ts";
import {
  compileExpression,
  expr,
  ItemRef,
  parseExpression,
  toLegacyEscaping,
  versionNeeds,
} from "../../sdk/expression/index.ts";
import { atLeast } from "../../sdk/core/version.ts";
import { awkwardKey, awkwardText } from "../harness/expressions.ts";
import { newZabbix, versions } from "../harness/index.ts";

const host = "Web server";
const valueTypes = { FLOAT: 0, CHAR: 1, LOG: 2, UNSIGNED: 3, TEXT: 4 };
const last = new ItemRef("FLOAT").last();
const many = expr.foreach("k[*]", { where: expr.group('a "b" \\').and(expr.tag("c", "d").not()) });

const candidates = ["1d:now/d", "#2", "2h", 7, "like", "all", "strict", "linear", "avg", "mad", "w"];

function sample({ name, rule, quoted }: Parameter): unknown {
  if (name === "list") return many.last();
  if (name === "buckets") return many.bucketRate("5m");
  return rule ? candidates.find((it) => rule.accepts(String(it))) : quoted ? 'a\\d "b"' : 2;
}

/** Calls of one function through the builder, from its fewest arguments to its most. */
function callsOf(name: string, entry: ZabbixFunction): unknown[] {
  const parameters = entry.parameters.filter(
    (it, index) => index === 0 || entry.parameters[0]!.name !== "list" || name === "count",
  );
  const fewest = parameters.filter(({ optional }) => !optional).length;
  const item = entry.reads && new ItemRef(entry.reads.at(-1)!);
  const receiver: any = entry.reads ? (entry.calculatedOnly ? many : item) : expr;
  return Array.from({ length: parameters.length - fewest + 1 }, (_, extra) => {
    const call = receiver[methodName(name)](...parameters.slice(0, fewest + extra).map(sample));
    if (entry.result === "buckets") return expr.histogramQuantile(0.5, call);
    return entry.result === "list" ? call.sum() : last.plus(call);
  });
}

test.for(versions)("Zabbix %s agrees with the catalog and the compiler", async (version) => {
  const zabbix = await newZabbix(version);
  const { groupids } = await zabbix.api("hostgroup.create", { name: "Expressions" });
  const { hostids } = await zabbix.api("host.create", { host, groups: [{ groupid: groupids[0] }], inventory_mode: 1 });
  const item = (key_: string, fields = {}) => ({
    hostid: hostids[0],
    name: "item",
    key_,
    type: 2,
    value_type: 4,
    ...fields,
  });
  const keys = [...new Set(await fc.sample(awkwardKey, { seed: 4, numRuns: 60 }))];
  await zabbix.api("item.create", [
    ...Object.entries(valueTypes).map(([key, value_type]) => item(key, { value_type })),
    ...keys.map((key) => item(key)),
  ]);

  let serial = 0;
  /** Stores the texts, and gives what Zabbix then holds. */
  async function stored(texts: string[], calculated: boolean): Promise<string[]> {
    if (calculated) {
      const items = texts.map((params) => item(`f${serial++}`, { type: 15, value_type: 0, delay: "1m", params }));
      const { itemids } = await zabbix.api("item.create", items);
      return (await zabbix.api("item.get", { itemids, sortfield: "itemid" })).map((it: any) => it.params);
    }
    const triggers = texts.map((expression) => ({ description: `t${serial++}`, expression }));
    const { triggerids } = await zabbix.api("trigger.create", triggers);
    // An export gives the expression with its macros unexpanded.
    const exported = await zabbix.api("configuration.export", { format: "json", options: { hosts: hostids } });
    const found = new Map<string, string>();
    JSON.parse(exported, (_, part) => (part?.expression && found.set(part.name, part.expression), part));
    expect(triggerids).toHaveLength(texts.length);
    return triggers.map(({ description }) => found.get(description)!);
  }
  const inDialect = version === "6.0" ? toLegacyEscaping : (text: string) => text;

  // Every function, with every count of arguments: what the version has reads back, and the rest is refused.
  const counts = { accepted: 0, refused: 0 };
  for (const calculated of [false, true]) {
    const texts = [...functions.history, ...functions.call]
      .filter(([, entry]) => calculated || !(entry.calculatedOnly || entry.parameters[0]?.name === "list"))
      .flatMap(([name, entry]) => callsOf(name, entry))
      .map((call: any) => compileExpression(call, { host, calculated }));
    const isThere = (text: string): boolean =>
      versionNeeds(parseExpression(text, { calculated })).every(({ since }) => atLeast(version, since));
    const present = texts.filter(isThere).map((text) => inDialect(text));
    expect(await stored(present, calculated)).toEqual(present);
    for (const text of texts.filter((text) => !isThere(text))) {
      await expect(stored([inDialect(text)], calculated), text).rejects.toThrow(/function/);
    }
    counts.accepted += present.length;
    counts.refused += texts.length - present.length;
  }
  console.info(version, { functions: catalog.functions(version).length, ...counts });

  // Awkward keys and strings, and the places where Zabbix is particular about spaces.
  const strings = await fc.sample(awkwardText, { seed: 4, numRuns: keys.length });
  const pattern = (text: string): string => (version === "6.0" ? text.replace(/\\(?="|$)/g, "\\.") : text);
  const awkward = [
    ...keys.map((key, index) =>
      new ItemRef(key).find("5m", "like", pattern(strings[index]!)).eq(expr.text(strings[index]!)),
    ),
    last.eq(last.not()).minus(-1).or(last.negated().not(), last.not().not(), last.not().negated()),
    new ItemRef("FLOAT").avg({ period: { macro: '{$P:"a,b"}' }, shift: "now-{$D}" }).gt("{TRIGGER.VALUE}"),
  ].map((value) => inDialect(compileExpression(value, { host })));
  expect(await stored(awkward, false)).toEqual(awkward);

  // The value types that each function reads.
  for (const [name, entry] of functions.history) {
    if (entry.calculatedOnly || entry.since) continue;
    const text = inDialect(compileExpression(callsOf(name, entry)[0] as any, { host }));
    for (const type of ["FLOAT", "LOG", "CHAR"] as const) {
      if (entry.reads!.includes(type)) continue;
      const misused = text.replace(new RegExp(`(?<=\\+${name}\\(/${host}/)\\w+`), type);
      await expect(stored([misused], false), misused).rejects.toThrow(/value type/);
    }
  }

  const names = async (method: string): Promise<string[]> =>
    (await zabbix.api(method, { output: ["name"] })).map((it: any) => it.name).sort();
  expect(catalog.mediaTypes(version).sort()).toEqual(await names("mediatype.get"));
  expect(catalog.roles().sort()).toEqual(await names("role.get"));

  await zabbix.api(
    "item.create",
    Object.entries(inventoryCodes).map(([word, inventory_link]) => item(`link.${word}`, { inventory_link })),
  );
  const exported = JSON.parse(
    await zabbix.api("configuration.export", { format: "json", options: { hosts: hostids } }),
  );
  const links = exported.zabbix_export.hosts[0].items.filter((it: any) => it.inventory_link);
  expect(links.map((it: any) => it.key)).toEqual(links.map((it: any) => `link.${it.inventory_link}`));
  expect(links).toHaveLength(catalog.inventoryFields().length);
});
