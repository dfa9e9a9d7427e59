import { mkdirSync, mkdtempSync, rmSync, symlinkSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { exportFiles, readExport } from "../../sdk/exportFormat/read.ts";
import { hostsOf } from "../../sdk/exportFormat/references.ts";
import { writers, type FileFormat } from "../../sdk/exportFormat/write.ts";

const folder = mkdtempSync(join(tmpdir(), "pulumi-zabbix-files-"));
afterAll(() => rmSync(folder, { recursive: true }));

function saved(name: string, content: string | Uint8Array): string {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

const formats = Object.keys(writers) as FileFormat[];
const content = { version: "7.0", templates: [{ template: "T", name: "Température 温度", description: "one\ntwo" }] };
const inYaml = (lines: string): string => `zabbix_export:\n  version: 7.0\n${lines}\n`;
const inXml = (tags: string, start = ""): string =>
  `${start}<zabbix_export><version>7.0</version>${tags}</zabbix_export>`;
const utf16 = (text: string): Buffer => Buffer.from(text, "utf16le");

describe("files as people save them", () => {
  const savings: Record<string, (text: string) => string | Buffer> = {
    "a byte-order mark": (text) => `\ufeff${text}`,
    "UTF-16": (text) => utf16(`\ufeff${text}`),
    "UTF-16 with no mark": utf16,
    "big-endian UTF-16": (text) => utf16(`\ufeff${text}`).swap16(),
    CRLF: (text) => text.replaceAll("\n", "\r\n"),
    "blank lines first": (text) => `\n\n${text}`,
  };
  test.each(Object.keys(savings))("%s", (saving) => {
    for (const format of formats) {
      const file = saved(`${saving}/t.${format.toUpperCase()}`, savings[saving]!(writers[format](content)));
      expect(readExport(file)).toEqual(content);
      expect(exportFiles(dirname(file))).toContain(file);
    }
  });

  test.each([
    ["windows-1251", "\xc4\xe8\xf1\xea", "Диск"],
    ["windows-1252", "\x80 \xe9", "€ é"],
    ["ISO-8859-1", "\xe9", "é"],
    ["Shift_JIS", "\x89\xb7\x93\x78", "温度"],
  ])("XML that declares %s", (encoding, bytes, text) => {
    const xml = inXml(`<name>${bytes}</name>`, `<?xml version="1.0" encoding="${encoding}"?>`);
    expect(readExport(saved("legacy.xml", Buffer.from(xml, "latin1"))).name).toBe(text);
  });

  test("unquoted values keep their spelling", () => {
    const values = ["007", "1e3", "NO", "7.0", "0x1F", "1_000", "true", "2024-01-01", "12:30", "null", "~", "Disk C:"];
    const yaml = inYaml(`  macros:\n${values.map((value) => `    - value: ${value}`).join("\n")}`);
    expect(readExport(saved("t.yml", yaml))).toEqual({ version: "7.0", macros: values.map((value) => ({ value })) });
    const json = '{"zabbix_export": {"version": 7.0, "values": [1e3, 1.50, true]}}';
    expect(readExport(saved("t.json", json))).toEqual({ version: "7.0", values: ["1e3", "1.50", "true"] });
  });

  test("anchors and merge keys are written out, and share nothing", () => {
    const yaml = inYaml("  items:\n    - &base { key: a, tags: [{ tag: t }] }\n    - { <<: *base, key: b }");
    const [first, second] = readExport(saved("t.yaml", yaml)).items as { tags: unknown }[];
    expect(second).toEqual({ key: "b", tags: [{ tag: "t" }] });
    expect(second!.tags).not.toBe(first!.tags);
  });

  test("YAML loses one trailing newline and keeps control characters, as in Zabbix", () => {
    const yaml = inYaml('  a: |\n    x\n  b: "y\\n\\n"\n  c: d\u0096e');
    expect(readExport(saved("t.yaml", yaml))).toEqual({ version: "7.0", a: "x", b: "y\n", c: "d\u0096e" });
  });

  test("a folder gives its exports, broken ones included, and nothing else", () => {
    const yaml = writers.yaml(content);
    const files = {
      "b.yml": yaml,
      "a/deep/c.XML": writers.xml(content),
      "emptied.yaml": "",
      "broken.json": '{"zabbix_export": {',
      "README.md": yaml,
      "logo.png": "\x89PNG",
      "package.json": '{"name": "x"}',
      "ci.yml": "run: grep zabbix_export *",
      "pom.xml": "<project>",
      ".git/d.yaml": yaml,
    };
    for (const [name, text] of Object.entries(files)) saved(`tree/${name}`, text);
    const tree = join(folder, "tree");
    symlinkSync(tree, join(tree, "a/loop"));
    const found = exportFiles(tree).map((file) => relative(tree, file));
    expect(found).toEqual(["a/deep/c.XML", "b.yml", "broken.json", "emptied.yaml"]);
    expect(() => exportFiles(join(tree, "absent"))).toThrow("absent: there is no such file or folder");
    expect(() => exportFiles(dirname(saved("none/README.md", "")))).toThrow("holds no Zabbix export");
  });
});

describe("a refusal names file, line and cause", () => {
  const laughs = Array.from({ length: 12 }, (_, n) => `  a${n + 1}: &a${n + 1} [${Array(9).fill(`*a${n}`).join()}]`);
  test.each([
    ["indent.yaml", inYaml("  a: b\n c: d"), ", line 4: it is not valid YAML: bad indentation"],
    ["twice.yaml", inYaml("  a: b\n  a: c"), ", line 4: it is not valid YAML: duplicated mapping key"],
    ["alias.yaml", inYaml("  password: *hunter2"), ", line 3: it is not valid YAML: an unknown alias or tag"],
    ["two.yaml", `${inYaml("")}---\n${inYaml("")}`, ": it holds several YAML documents"],
    ["latin.yaml", Buffer.from(inYaml("  name: caf\xe9"), "latin1"), ", line 3: the text is not valid UTF-8"],
    ["token.json", '{"zabbix_export": {\n"a": "b",\n"password": hunter2}}', ", line 3: it is not valid JSON"],
    ["comma.json", '{"zabbix_export": {\n"a": "b",\n}}', ", line 3: it is not valid JSON"],
    ["open.xml", inXml("\n<a>\n</b>"), ", line 3: it is not valid XML"],
    ["charset.xml", inXml("", '<?xml version="1.0" encoding="x-none"?>'), ', line 1: its encoding "x-none"'],
    [
      "dash.yaml",
      inYaml("  templates:\n    - template: T\n      items:\n        key: k"),
      ': "items" of "T" must be a list',
    ],
    ["empty.yaml", "\n", ": the file is empty"],
    ["other.yaml", "zabbix-export: {}", ": it is not a Zabbix export"],
    ["version.yaml", "zabbix_export: { templates: [] }", ': "zabbix_export" needs the version'],
    ["deep.yaml", inYaml(`  a: ${"[".repeat(5000)}`), ", line 3: it is nested deeper than the limit"],
    ["deep.json", `${"[".repeat(50_000)}${"]".repeat(50_000)}`, ": it is nested deeper than the limit"],
    ["deep.xml", inXml("<a>".repeat(5000)), ", line 1: it is nested deeper than the limit"],
    ["ring.yaml", inYaml("  a: &a [*a]"), ": it is nested deeper than the limit of 100 levels, or an alias"],
    ["laughs.yaml", inYaml(["  a0: &a0 x", ...laughs].join("\n")), ": with every alias written out it is larger"],
    [
      "entity.xml",
      inXml("<a>&e;</a>", '<!DOCTYPE z [<!ENTITY e SYSTEM "open.xml">]>'),
      ", line 1: it declares XML entities",
    ],
  ])("%s", (name, text, message) => {
    const file = saved(name, text);
    expect(() => readExport(file)).toThrow(file + message);
    expect(() => readExport(file)).not.toThrow("hunter2");
  });

  test("a file past the size limit", () => {
    const file = saved("huge.yaml", inYaml(""));
    truncateSync(file, 65 * 2 ** 20);
    expect(() => readExport(file)).toThrow("larger than the limit of 64 MiB");
  });
});

test("what looks like a host inside an item's key is none", () => {
  expect(hostsOf({ expression: 'last(/A/run[awk {x:y},(/b/c),"]"])>last(/B/k)' })).toEqual(["A", "B"]);
  expect(hostsOf({ expression: '{A:run[{x:y}].str("{c:d}")}=1 or {B:k.last()}>{$M:ctx}' })).toEqual(["A", "B"]);
});
