import * as fc from "fast-check";
import { runInThisContext } from "node:vm";
import { expect, test } from "vitest";
import { pulled, type Remarks } from "../../provider/cli/pull/arguments";
import { Identifiers, Paths } from "../../provider/cli/pull/code/names";
import { Printer } from "../../provider/cli/pull/code/printer";
import { array, call, chainOf, atom, object, text } from "../../provider/cli/pull/code/syntax";
import { programOf } from "../../provider/cli/pull/program";
import { Secrets } from "../../provider/cli/pull/secrets";
import { template } from "../../sdk/model";
import type { Tree } from "../../sdk/core/tree";

const pieces = ['"', "'", "`", "${", "\\", "*/", "\n", "\r", " \n", "\u2028", "\u202e", "\ud800", "😀", "/", "..", "é"];
const words = ["__proto__", "class", "item", "CON", "con", "1", "01", "a", "A"];
const awkward = fc.array(fc.constantFrom(...pieces, ...words), { maxLength: 6 }).map((parts) => parts.join(""));
const seeded = { seed: 8, numRuns: 500 };

test("any text comes back from the code as it was, be it a value, a key or a comment", async () => {
  await fc.assert(
    fc.property(awkward, awkward, (key, value) => {
      const source = new Printer().statement("", call("Object.entries", object([[key, array([text(value)]), value]])));
      const saved = Buffer.from(source)
        .toString()
        .replace(/[ \t]+$/gm, "");
      expect(JSON.stringify(runInThisContext(saved))).toBe(JSON.stringify([[key, [value]]]));
    }),
    seeded,
  );
});

test("any names give distinct constants, and distinct files inside their folder", async () => {
  await fc.assert(
    fc.property(fc.array(awkward), (names) => {
      const [identifiers, paths] = [new Identifiers(), new Paths()];
      const constants = ["item", ...names.map((name) => identifiers.name("item", name))];
      runInThisContext(`"use strict"; { ${constants.map((name) => `const ${name} = 1;`).join("")} }`);
      const files = names.map((name) => paths.path("templates", name, "template"));
      expect(new Set(files).size).toBe(names.length);
      for (const file of files) expect(file).toMatch(/^templates\/(?!con$)[a-z\d-]+$/);
    }),
    seeded,
  );
});

test("a long expression is broken before its calls", () => {
  const term = (limit: number): string =>
    `$0.min("5m").gt(expr.abs(-${limit}.5)).or($0.find(undefined, { macro: "{#A}" }))`;
  const code = chainOf(`${term(1)}.and(${term(2)})`, () => atom("processorLoad"));
  expect(new Printer().statement("", code).split("\n")).toEqual([
    "processorLoad",
    '  .min("5m")',
    "  .gt(expr.abs(-1.5))",
    '  .or(processorLoad.find(undefined, { macro: "{#A}" }))',
    '  .and(processorLoad.min("5m").gt(expr.abs(-2.5)).or(processorLoad.find(undefined, { macro: "{#A}" })));',
  ]);
});

function sourceOf(contents: Tree): { source: string; remarks: Remarks } {
  const body = { format: "7.0", template: "T", groups: [{ name: "G" }], ...contents };
  const remarks: Remarks = { notes: [], failures: [], locked: [] };
  const resource = pulled({ declaration: template, spec: { name: "T", body } }, new Secrets(), remarks);
  return { source: String(programOf(resource ? [resource] : [], []).get("templates/t.ts")), remarks };
}

test("what the arguments lack or refuse is kept in raw", () => {
  const { source, remarks } = sourceOf({
    items: [{ key: "a", name: "A ", value_type: "TEXT", units: "B", novel: "1" }],
  });
  expect(source).toContain('raw: { novel: "1", name: "A ", units: "B" }');
  expect(remarks).toEqual({ notes: [], failures: [], locked: [] });
});

test("items that compute from each other make no cycle of constants", () => {
  const computed = (key: string, other: string): Tree => ({
    key,
    name: key,
    type: "CALCULATED",
    params: `last(//${other})`,
  });
  const { source } = sourceOf({ items: [computed("a", "b"), computed("b", "a")] });
  expect(source).toContain('const b = item.calculated({ key: "b", name: "b", params: item.ref("a").last() });');
  expect(source).toContain("params: b.last()");
});

test("an object that no program can say is named, with the reason", () => {
  const { remarks } = sourceOf({ triggers: [{ name: "Gone", expression: "last(/T/gone)=0" }] });
  expect(remarks.failures).toEqual([expect.stringMatching(/^template "T" is left out.*uses the item "gone"/)]);
});
