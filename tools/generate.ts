// Writes schema.json and docs/reference/ from the built package. With --check, fails when they are stale instead.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import "./comments.ts";
import { checkout } from "./generate/built.ts";
import { describe } from "./generate/describe.ts";
import { builtHovers } from "./generate/hover.ts";
import { nameTypes } from "./generate/names.ts";
import { referenceOf } from "./generate/reference.ts";
import { schemaOf } from "./generate/schema.ts";

const options = { check: { type: "boolean" }, out: { type: "string", default: checkout } } as const;
const { check, out } = parseArgs({ options }).values;

function fail(heading: string, lines: string[]): void {
  if (lines.length === 0) return;
  console.error([heading, ...lines].join("\n  "));
  process.exitCode = 1;
}

const description = describe(builtHovers());
const types = nameTypes(description.resources);
const reference = "docs/reference";
const files = new Map([
  ["schema.json", schemaOf(description, types)],
  ...[...referenceOf(description)].map(([name, text]) => [`${reference}/${name}`, text] as const),
]);

const present = existsSync(join(out, reference)) ? readdirSync(join(out, reference)) : [];
const textIn = (file: string): string | undefined =>
  existsSync(join(out, file)) ? readFileSync(join(out, file), "utf8") : undefined;
const stale = [...new Set([...files.keys(), ...present.map((name) => `${reference}/${name}`)])].filter(
  (file) => textIn(file) !== files.get(file),
);

if (check) {
  fail("These files are stale. Run `make generate`:", stale);
} else {
  mkdirSync(join(out, reference), { recursive: true });
  for (const file of stale) {
    if (files.has(file)) writeFileSync(join(out, file), files.get(file)!);
    else rmSync(join(out, file));
  }
}
fail("These show no doc comment on hover. Write one where each is declared:", [...new Set(description.undocumented)]);
