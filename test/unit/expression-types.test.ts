import { expect, test } from "vitest";
import { typeErrors } from "../harness/types.ts";

const preamble = `
import * as pulumi from "@pulumi/pulumi";
import { expr, item, macro, type Expression } from "../../sdk";
import type { ItemHandle } from "../../sdk/expression";
import type { Inputs } from "../../sdk/core/input";
const cpu = item.agent({ key: "cpu", name: "CPU", valueType: "FLOAT" });
const text = item.agent({ key: "text", name: "Text", valueType: "TEXT" });
const log = item.ref("log", "LOG");
const unknown = item.ref("unknown");
const limit = macro("LIMIT", 90);
const many = expr.foreach("k[*]", { where: expr.group("Linux").and(expr.tag("env", limit)) });
`;

const uses = [
  `cpu.min("5m").gt(limit).and(cpu.avg(limit).lt("1.5G"), expr.now().minus(cpu.last("#2:now-1d")).gt("{$AGE}"))`,
  `cpu.avg({ period: limit, shift: "now-1d" }).gt(pulumi.output(5)).or(cpu.max(pulumi.output("5m")))`,
  `cpu.trendavg("1M:now/M").plus(cpu.forecast("#10", "1h", "polynomial2", "max")).round(2)`,
  `text.find(undefined, "regexp", "x").eq(1).and(text.last().length().gt(0), text.on("Db").last().in("a", "b"))`,
  `log.logeventid("#1", "4").and(unknown.avg(300), unknown.logseverity(), cpu.on("Db").avg("1h"))`,
  `expr.max(many.avg("5m").sum(), many.last().count("gt", 1), expr.histogramQuantile(0.5, many.bucketRate("1m")))`,
  `[cpu, text, unknown] satisfies ItemHandle[]`,
  `cpu.last() satisfies Inputs<string | Expression>`,
];

const misuses = [
  `text.avg("5m")`,
  `text.on("Db").max("5m")`,
  `cpu.logseverity()`,
  `item.agent({ key: "unsigned", name: "By default" }).logseverity()`,
  `item.ref("image", "BINARY").last()`,
  `cpu.min()`,
  `cpu.min("5 minutes")`,
  `cpu.min(cpu.last())`,
  `cpu.last("5m")`,
  `cpu.first("#3")`,
  `cpu.trendavg("1h")`,
  `cpu.count("5m", "equals", 1)`,
  `cpu.change(1)`,
  `cpu.average("5m")`,
  `cpu.last().gt("much")`,
  `cpu.last().gt(cpu)`,
  `cpu.last().gt(true)`,
  `cpu.last().round()`,
  `cpu.last().kurtosis()`,
  `cpu.last().plus(many.last())`,
  `cpu.last().and(expr.group("Linux"))`,
  `many.last().gt(1)`,
  `many.avg("#3")`,
  `expr.now(1)`,
  `cpu satisfies Inputs<string | Expression>`,
  `many.last() satisfies Inputs<string | Expression>`,
];

test("misuse of the builder does not compile, and use does", () => {
  expect(typeErrors(preamble, uses, misuses)).toEqual([]);
});
