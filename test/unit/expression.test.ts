import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as pulumi from "@pulumi/pulumi";
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { catalog } from "../../sdk/catalog/index.ts";
import { problemsOf } from "../../sdk/core/refusal.ts";
import {
  compileExpression,
  expr,
  expression,
  fromLegacyEscaping,
  ItemRef,
  itemsIn,
  macrosIn,
  parseExpression,
  toLegacyEscaping,
  versionNeeds,
} from "../../sdk/expression/index.ts";
import { print } from "../../sdk/expression/printer.ts";
import { operatorLevels } from "../../sdk/expression/tree.ts";
import { throughCode } from "../fixtures/roundTrips.ts";
import { awkwardKey, awkwardText } from "../harness/expressions.ts";

const cpu = new ItemRef("cpu", "FLOAT");
const version = new ItemRef("version", "CHAR");
const limit = { macro: "{$LIMIT}", value: "hunter2" };
const [a, b, c] = [cpu.last(), cpu.change(), expr.now()];

const plain = (value: unknown): any => JSON.parse(JSON.stringify(value));
const trigger = (value: unknown): string => compileExpression(plain(value), { host: "Web" });
const formula = (value: unknown): string => compileExpression(plain(value), { host: "Web", calculated: true });

function refusalOf(action: () => unknown): string {
  try {
    return `accepted: ${action()}`;
  } catch (error) {
    expect(error).toHaveProperty("problems");
    return problemsOf(error).join("\n");
  }
}

describe("the builder", () => {
  test.for<[string, unknown]>([
    ["min(/Web/cpu,5m)>{$LIMIT}", cpu.min("5m").gt(limit)],
    ["avg(/Web/cpu,{$LIMIT}:now-1d)<=1.5G", cpu.avg({ period: limit, shift: "now-1d" }).le("1.5G")],
    ["trendavg(/Web/cpu,1M:now/M-1y)>={#MAX}", cpu.trendavg("1M:now/M-1y").ge("{#MAX}")],
    ['find(/Web/version,,"regexp","^\\\\d+ \\"x\\"")=1', version.find(undefined, "regexp", '^\\d+ "x"').eq(1)],
    ['count(/Web/cpu,#3,"gt",{$LIMIT})', cpu.count("#3", "gt", limit)],
    ['count(/Web/cpu,300,"gt",-1)', cpu.count(300, "gt", -1)],
    ["last(/Web/cpu)", cpu.last(undefined)],
    ["last(/Web/cpu)=10m", a.eq("10m")],
    ['last(/Web/version)="10m"', version.last().eq("10m")],
    ["length(last(/Web/version))<>10K", version.last().length().ne("10K")],
    ['last(/Web/version)="\\") or 1=1"', version.last().eq('") or 1=1')],
    ['in(last(/Web/version),"a",2,{$LIMIT})', version.last().in("a", 2, limit)],
    ["last(/Other host/cpu)-last(/Web/cpu)", cpu.on("Other host").last().minus(a)],
    ["(last(/Web/cpu)+1)*2", a.plus(1).times(2)],
    ["last(/Web/cpu)*2+1", a.times(2).plus(1)],
    ["(last(/Web/cpu)*2)+1", a.times(2).parenthesized().plus(1)],
    ["last(/Web/cpu)-(change(/Web/cpu)-now())", a.minus(b.minus(c))],
    ["last(/Web/cpu)/(2*now())--1", a.dividedBy(expr.of(2).times(c)).minus(-1)],
    ["(last(/Web/cpu) or now()) and 1 and not now()", a.or(c).and(1, c.not())],
    ["not (last(/Web/cpu)>1)", a.gt(1).not()],
    ["not (not last(/Web/cpu))", a.not().not()],
    ["-(-last(/Web/cpu))", a.negated().negated()],
    ["last(/Web/cpu)= not now()", a.eq(c.not())],
    ["max(last(/Web/cpu),1e+21,1e-7)", expr.max(a, 1e21, 1e-7)],
    [
      "{TRIGGER.VALUE}=1 and time()>060000 and last(/Web/cpu)",
      expr.and(expr.macro("{TRIGGER.VALUE}").eq(1), expr.time().gt("060000"), a),
    ],
    ["(last(/Web/x)=1 or now()=2) and last(/Web/cpu)", expr.parse("last(//x) = 1 or now() = 2").and(a)],
  ])("writes %s", ([text, value]) => expect(trigger(value)).toBe(text));

  const linux = expr.group('Linux "EU"');
  test.for<[string, unknown]>([
    ["last(//cpu)/last(/Web/cpu)", a.dividedBy(cpu.on("Web").last())],
    ["sum(last_foreach(/*/cpu))", expr.foreach(cpu).last().sum()],
    ['count(max_foreach(//if[*],1h),"gt",5)', expr.foreach("if[*]", { host: "." }).max("1h").count("gt", 5)],
    [
      'item_count(/*/cpu?[group="Linux \\"EU\\"" and (tag="env:{$LIMIT}" or not (tag="old"))])',
      expr.foreach("cpu", { where: linux.and(expr.tag("env", limit).or(expr.tag("old").not())) }).itemCount(),
    ],
    [
      "histogram_quantile(0.9,bucket_rate_foreach(/Db/le[*],5m,1))",
      expr.histogramQuantile(0.9, expr.foreach("le[*]", { host: "Db" }).bucketRate("5m", 1)),
    ],
  ])("writes the formula %s", ([text, value]) => expect(formula(value)).toBe(text));

  test("takes a macro's name and never its value", () => {
    const where = expr.group(limit).and(expr.tag(limit, limit));
    const all = [a.gt(limit), expr.of(limit), expr.max(limit), expr.foreach("k", { where }).avg(limit)];
    expect(JSON.stringify([all, cpu.count({ period: limit, shift: limit }, limit, limit)])).not.toContain("hunter2");
  });

  test("holds Outputs wherever it holds values", async () => {
    const resolve = async (value: unknown): Promise<any> => new Promise((done) => pulumi.output(value).apply(done));
    const item = new ItemRef(pulumi.output("late")).on(pulumi.output("Db"));
    const built = item.min(pulumi.output("5m")).gt(pulumi.output(limit)).and(pulumi.output(a));
    expect(trigger(await resolve(built))).toBe("min(/Db/late,5m)>{$LIMIT} and last(/Web/cpu)");
  });

  const loose = cpu as any;
  test.for<[string, unknown]>([
    ['avg() reads FLOAT, UNSIGNED items, and the item "version" is CHAR.', (version as any).avg("5m")],
    ['"1 or 1" must be a number', a.gt("1 or 1" as any)],
    ['"NaN" must be a number', a.gt("NaN" as any)],
    ["a value is missing", a.gt(undefined as any)],
    ["an item is not a value", a.gt(loose)],
    ['the period of min() must be a time such as "5m"', loose.min("5m)>0 or min(//x,5m")],
    ['the nth of last() must be a position such as "#2"', loose.last(2)],
    ["the period of trendavg() must be whole hours", loose.trendavg("90m:now/h")],
    ["the operator of count() must be one of eq, ne", loose.count("5m", "equals", 1)],
    ["min() has too few arguments: it is min(/host/key, period).", loose.min()],
    ["change() has too many arguments", loose.change("5m")],
    ['"k) or last(//x" is not an item key', new ItemRef("k) or last(//x").last()],
    ['"a/b" is not a technical name of a host', cpu.on("a/b").last()],
    ['"{$A} or 1" is not a macro', a.gt({ macro: "{$A} or 1" })],
    ["last_foreach() is for calculated items only", expr.foreach("k").last().sum()],
    ["a trigger must read at least one item", c.gt(1)],
    ["not a value of the expression builder", { draft: { kind: "binary", operator: ") or (" } }],
  ])("refuses: %s", ([message, value]) => expect(refusalOf(() => trigger(value))).toContain(message));

  test("reports every problem at once", () => {
    expect(refusalOf(() => trigger(loose.min("soon").gt("much"))).split("\n")).toHaveLength(2);
  });

  test("is a field that takes text or a built value, and no item", () => {
    const accepted = ["last(//k)", plain(a), plain(cpu), 5, undefined].map((it) => expression().safeParse(it).success);
    expect(accepted).toEqual([true, true, false, false, false]);
  });

  test("joins a thousand conditions", () => {
    const text = trigger(expr.or(...Array.from({ length: 1000 }, (_, index) => a.eq(index))));
    expect(text.split(" or ")).toHaveLength(1000);
  });
});

describe("text", () => {
  test("is kept as written, with the own host filled in for a trigger", () => {
    const text = 'last( //a["//b"] , #2 ) = "last(//c)"\n  or(nodata(/Db/d,5m))';
    expect(trigger(text)).toBe(text.replace("//a", "/Web/a"));
    expect(formula(text)).toBe(text);
  });

  test.for([
    ["lst(//k)", 'there is no function "lst". Did you mean "last"?'],
    ["constructor(//k)", 'there is no function "constructor"'],
    ["abs(//k)", "abs() takes a value, not an item. Write abs(last(/host/key))."],
    ["nodata(5)", "nodata() takes an item first"],
    ["round(last(//k))", "it is round(number, decimals)"],
    [
      "last(//k)==1",
      'expected a number, a string in double quotes, a macro or a function at character 11 ("=") of "last(//k)==1".',
    ],
    ["last(//k)>1 AND 1", "expected an operator"],
    ["(last(//k)>1", 'expected an operator or ")" at the end of'],
    ['find(//k,,"regexp","\\d")', "with \\\\ for a backslash"],
    ["count(//k,5m,eq,1)", "expected a number, a macro or a quoted string"],
    ["min(//k,5 m)", "expected a period such as 5m"],
    ['min(//k,"5m")', "must not be in quotes"],
    ["{Web:cpu.last()}>0", "expected a number"],
    ["last(/{HOST.HOST}/k)", "Write //key for the own host"],
    ["trendavg(//k,90m:now/h-{$A})", "must be whole hours"],
    ["trendstl(//k,9d:now/h,1h,1h)", "the season of trendstl() must be a time of at least 2h"],
    ["abs(last(//k)\n)", "no line break"],
    ["last(/*/k)", "reads one item"],
    ["(".repeat(5000), "levels of parentheses"],
    ["", "at the end"],
  ])("is refused (%#)", ([text, message]) => expect(refusalOf(() => trigger(text))).toContain(message));

  test.for([
    ["last_foreach(/*/k)", "gives a list"],
    ["sum(last_foreach(/*/k),1)", "gives a list"],
    ["sum(last_foreach(/*/*))", 'cannot both be "*"'],
    ["sum(last_foreach(/*/k?[group=1]))", "must compare group or tag with a string"],
    ['count(last_foreach(/*/k),"{$OP}",1)', "and not a macro"],
    ["count(1)", "the list of a foreach function"],
    ["histogram_quantile(0.5,1,2)", "two or more bounds"],
    ["{TRIGGER.VALUE}", "for triggers only"],
  ])("is refused as the formula %s", ([text, message]) => expect(refusalOf(() => formula(text))).toContain(message));

  test("tells its items, macros and the versions that it needs", () => {
    const tree = parseExpression(
      'jsonpath(last(//a[{$A}]),"{$B:x}")+lastclock(/Db/b)+avg(/{HOST.HOST}/a[{$A}],{$C}:now-{$D})+{#E}' +
        '+{{$F}.fmtnum(1)}+mad(count_foreach(/*/c?[group="{$G}"],1h,"eq"))',
      { calculated: true },
    );
    expect(itemsIn(tree)).toEqual([{ key: "a[{$A}]" }, { host: "Db", key: "b" }]);
    expect(macrosIn(tree)).toEqual(["{$A}", "{$B:x}", "{$C}", "{$D}", "{$F}", "{$G}"]);
    expect(versionNeeds(tree)).toEqual([
      { what: "the function jsonpath()", since: "7.0" },
      { what: "the function lastclock()", since: "7.4" },
      { what: "a function of a macro other than an LLD macro", since: "7.0" },
      { what: "the function mad() of a list", since: "7.0" },
      { what: "the operator of count_foreach()", since: "7.0" },
    ]);
    expect(versionNeeds(parseExpression("mad(//k,1h)>{{#A}.fmtnum(1)}"))).toEqual([]);
  });

  test("changes its backslashes for Zabbix 6 in the arguments of history functions only", () => {
    const modern = String.raw`find(/h/k["\\"x"],,"regexp","\\d\"")="\\"`;
    const legacy = String.raw`find(/h/k["\\"x"],,"regexp","\d\"")="\\"`;
    expect(toLegacyEscaping(modern)).toBe(legacy);
    expect(fromLegacyEscaping(legacy)).toBe(modern);
    expect(toLegacyEscaping(`"\\\\" {? {?${modern}} x`, { inMacros: true })).toBe(`"\\\\" {? {?${legacy}} x`);
    for (const pattern of ["C:\\", '\\") or (1']) {
      expect(refusalOf(() => toLegacyEscaping(trigger(version.find("1h", "like", pattern))))).toContain("Zabbix 7.0");
    }
  });
});

const withoutGroups = (node: unknown): unknown =>
  JSON.parse(JSON.stringify(node), (_, part) => (part?.kind === "group" ? part.operand : part));

test("generated trees with awkward keys and strings come back from their text, and from their code", async () => {
  const query = fc.record({ host: fc.constantFrom("Web", "a b.c-d", "and"), key: awkwardKey });
  const argument = (text: string, quoted = false) => ({ text, quoted });
  const find = fc
    .tuple(query, fc.constantFrom("", "#2", '{$P:")"}:now/d-1d'), awkwardText)
    .map(([query, period, text]) => ({
      kind: "history",
      name: "find",
      query,
      args: [argument(period), argument("like", true), argument(text, true)],
    }));
  const { node } = fc.letrec<{ node: any }>((tie) => ({
    node: fc.oneof(
      { maxDepth: 5, depthSize: "large" },
      find,
      fc.record({ kind: fc.constant("number"), text: fc.constantFrom("0", "1.50", "10m", "2e-3K", ".5", "007") }),
      fc.record({ kind: fc.constant("string"), text: awkwardText }),
      fc.record({
        kind: fc.constant("macro"),
        text: fc.constantFrom('{$A:"} or \\""}', "{#B}", '{{#C}.regsub("(.),", \\1)}'),
      }),
      fc.record({ kind: fc.constant("group"), operand: tie("node") }),
      fc.record({ kind: fc.constant("unary"), operator: fc.constantFrom("-", "not"), operand: tie("node") }),
      fc.record({
        kind: fc.constant("call"),
        name: fc.constantFrom("concat", "max"),
        args: fc.tuple(tie("node"), tie("node")),
      }),
      {
        weight: 5,
        arbitrary: fc.record({
          kind: fc.constant("binary"),
          operator: fc.constantFrom(...operatorLevels.flat()),
          left: tie("node"),
          right: tie("node"),
        }),
      },
    ),
  }));
  await fc.assert(
    fc.property(node, (tree) => {
      const text = print(tree);
      const parsed = parseExpression(text, { calculated: true });
      expect(withoutGroups(parsed)).toEqual(withoutGroups(tree));
      expect(print(parsed)).toBe(text);
      expect(throughCode(text, "Web", true)).toBe(text);
    }),
    { seed: 4, numRuns: 1000 },
  );
});

test("the manual lists the catalog's functions, and no others", () => {
  const manual = readFileSync(join(import.meta.dirname, "../../docs/expressions.md"), "utf8");
  const rows = manual.slice(manual.indexOf("## Functions"), manual.indexOf("## Catalog")).split("\n");
  const listed = rows.flatMap((row) => {
    const [, names = "", parameters, since] = row.split("|").map((cell) => cell.trim().replaceAll("`", ""));
    if (!/^\d/.test(since ?? "")) return [];
    const item = /^(FLOAT|LOG|any)/.test(row.split("|")[4]?.trim() ?? "") ? ["/host/key"] : [];
    return names.split(", ").map((name) => `${name}(${[...item, parameters].filter(Boolean).join(", ")}) ${since}`);
  });
  expect(listed.sort()).toEqual(
    catalog
      .functions()
      .map((it) => `${it.signature} ${it.since}`)
      .sort(),
  );
});
