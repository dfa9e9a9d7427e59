import { expect, test } from "vitest";
import { parseYaml } from "../../sdk/core/yaml.ts";

const read = (text: string) => parseYaml("a.yml", text).content;

test.each([
  ["a:\nb: ''\nc: null\nd: |\n  x\n", { a: undefined, b: "", c: undefined, d: "x\n" }],
  [
    "[007, 1e3, NO, 2024-01-01, !!int 5, !!str ~, !!binary aGk=, ~]",
    ["007", "1e3", "NO", "2024-01-01", "5", "~", "hi", ""],
  ],
  [
    "- &a { x: 1, y: 2 }\n- { y: 3, <<: [*a, { x: 4, z: 5 }] }",
    [
      { x: "1", y: "2" },
      { x: "1", y: "3", z: "5" },
    ],
  ],
  ["---\na: b\r---\r", { a: "b" }],
  ["# nothing", ""],
  // The standard forbids these, and zbxtemplar reads them.
  [
    "a:\n  b: [\n  x, 'y\nz'\n]\n  c: \"one\n  two\"#note\n  d: |\n    '[\n",
    { a: { b: ["x", "y z"], c: "one two", d: "'[\n" } },
  ],
])("%j is read as zbxtemplar's files are meant", (text, content) => {
  expect(read(text)).toStrictEqual(content);
});

const bomb = (level: (below: string) => string): string =>
  ["a0: &a0 { k: v }", ...Array.from({ length: 12 }, (_, n) => `a${n + 1}: &a${n + 1} ${level(`*a${n}`)}`)].join("\n");
const keys = Array.from({ length: 2000 }, (_, n) => `k${n}: v`).join(", ");

test.each([
  ["a key twice", "a: b\na: c", ", line 2: it is not valid YAML: duplicated mapping key"],
  ["an alias", "a: b\npassword: *hunter2", ", line 2: it is not valid YAML: an unknown alias or tag"],
  ["a tag", "password: !hunter2", ", line 1: it is not valid YAML: an unknown alias or tag"],
  ["a block's sign", "password: |hunter2", ", line 1: it is not valid YAML: unexpected text"],
  ["an open quote", "a: b\npassword: 'hunter2\nc: d\n", ", line 4: it is not valid YAML: Missing closing 'quote"],
  ["a null character", "a: b\nc: \0", ", line 2: it has a null character"],
  ["two documents", "a: b\n---\nc: d", ": it holds several YAML documents"],
  ["depth", `a: b\nc: ${"[".repeat(5000)}`, ", line 2: it is nested deeper than the limit"],
  ["a ring", "a: &a [*a]", ": it is nested deeper than the limit of 100 levels, or an alias"],
  [
    "aliases of aliases",
    bomb((below) => `[${Array(9).fill(below).join()}]`),
    ": with every alias written out it is larger",
  ],
  [
    "many merges",
    `a: &a { ${keys} }\nb: { <<: [${Array(2000).fill("*a").join()}] }`,
    ": with every alias written out it is larger",
  ],
])("%s is refused with the cause, and none of the file is quoted", async (_, text, message) => {
  const problem = await Promise.resolve(text)
    .then(read)
    .catch((error: Error) => error.message);
  expect(problem).toContain(`a.yml${message}`);
  expect(problem).not.toContain("hunter2");
});
