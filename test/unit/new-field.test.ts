import { expect, test, vi } from "vitest";
import { z } from "zod";
import { entries, type Tree } from "../../sdk/core/tree.ts";
import { specOf } from "../../sdk/declare/declaration.ts";
import { convertDown } from "../../sdk/model/convert.ts";
import { template } from "../../sdk/model/monitoring/template.ts";
import { additionsIn } from "../../sdk/model/monitoring/versions.ts";

// Each of these stands for one line that is added to the fields of items, and nothing else is changed.
vi.mock(import("../../sdk/model/monitoring/sources.ts"), async (original) => {
  const sources = await original();
  const { z } = await import("zod");
  const added = {
    retryCount: z.int().optional().meta({ since: "7.0" }),
    tone: z
      .enum(["LOW", "HIGH"])
      .optional()
      .meta({ wordsSince: { HIGH: "8.0" } }),
  };
  return { ...sources, collectorFields: { ...sources.collectorFields, ...added } };
});

const compile = (fields: Tree) =>
  specOf(template, { groups: ["G"], items: [{ key: "k", name: "N", ...fields }] }, { name: "T" });

function itemFor(version: string, fields: Tree): Tree {
  const { format, ...entry } = compile(fields).body;
  const [converted] = entries(convertDown({ version: format, templates: [entry] }, version).templates);
  return entries(converted!.items)[0]!;
}

test("one line gives an item a field that is validated, exported and pulled", () => {
  expect(() => compile({ retryCount: "many" })).toThrow('items["k"].retryCount: expected number');
  expect(itemFor("7.0", { retryCount: 2 })).toMatchObject({ retry_count: "2" });
  const [pulled] = entries(template.argumentsOf(compile({ retryCount: 2 })).items);
  expect(pulled).toMatchObject({ retryCount: 2 });
  expect(pulled).not.toHaveProperty("raw");
});

test("an older Zabbix refuses the field by name, unless it says nothing", () => {
  expect(() => itemFor("6.0", { retryCount: 2 })).toThrow(
    'template "T", item "k": retry_count needs Zabbix 7.0, and this is 6.0.',
  );
  expect(itemFor("7.0", { raw: { retry_count: "" } })).toHaveProperty("retry_count");
  expect(itemFor("6.0", { raw: { retry_count: "" } })).not.toHaveProperty("retry_count");
});

test("a new word raises the format, and only that word is refused", () => {
  expect(compile({ tone: "LOW" }).body.format).toBe("7.4");
  expect(compile({ tone: "HIGH" }).body.format).toBe("8.0");
  expect(itemFor("6.0", { tone: "LOW" })).toMatchObject({ tone: "LOW" });
  expect(() => itemFor("7.4", { tone: "HIGH" })).toThrow('item "k": tone HIGH needs Zabbix 8.0');
});

test("a mark that no conversion could reach is an error", () => {
  const args = z.object({ tags: z.array(z.object({ colour: z.string().meta({ since: "7.0" }) })) });
  expect(() => additionsIn(args, "template")).toThrow("The field colour has a version");
});
