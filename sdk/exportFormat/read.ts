import { closeSync, openSync, readdirSync, readSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";
import { quote } from "../core/text";
import { isTree, textOf, type Tree, type Value } from "../core/tree";
import { isJson, parseJson } from "../core/json";
import { accessing, readText, unreadable } from "../core/textFile";
import { parseExportYaml } from "./yaml";
import { parseXml } from "./xml";

/** The file `path`, or the exports in the folder `path` and below it, sorted. Hidden names are passed over. */
export function exportFiles(path: string): string[] {
  if (!accessing(path, () => statSync(path)).isDirectory()) return [path];
  const files = filesBelow(path, new Set()).filter(mayBeExport);
  if (files.length === 0) throw unreadable(path, "the folder holds no Zabbix export in YAML, XML or JSON");
  return files;
}

const exportExtension = /\.(ya?ml|json|xml)$/i;

function filesBelow(path: string, visited: Set<string>): string[] {
  const found = accessing(path, () => statSync(path, { throwIfNoEntry: exportExtension.test(path) }));
  if (!found?.isDirectory() && !(found?.isFile() && exportExtension.test(path))) return [];
  const real = realpathSync(path);
  if (visited.has(real)) return [];
  visited.add(real);
  if (found.isFile()) return [path];
  return accessing(path, () => readdirSync(path))
    .filter((name) => !name.startsWith(".") && name !== "node_modules")
    .sort()
    .flatMap((name) => filesBelow(join(path, name), visited));
}

const rootKey = /<zabbix.?export[\s>/]|(^|[{,])[ \t]*["']?zabbix.?export["']?\s*:/im;

/** An emptied or misspelt export must be an error: to pass it over would delete what it declared. */
function mayBeExport(file: string): boolean {
  const start = Buffer.allocUnsafe(2 ** 20);
  const descriptor = accessing(file, () => openSync(file, "r"));
  try {
    // Without zero bytes and a byte-order mark, the root key reads the same in every encoding.
    const text = start
      .toString("latin1", 0, readSync(descriptor, start))
      .replaceAll("\0", "")
      .replace(/^[\x80-\xff]+/, "");
    return text.trim() === "" || rootKey.test(text);
  } finally {
    closeSync(descriptor);
  }
}

/** The content of `zabbix_export`, in the form that Zabbix takes as JSON. */
export function readExport(file: string): Tree {
  const text = readText(file);
  if (text.trim() === "") throw unreadable(file, "the file is empty");
  const root = parse(file, text);
  const content = isTree(root) ? root.zabbix_export : undefined;
  if (!isTree(content)) throw unreadable(file, `it is not a Zabbix export, which starts with "zabbix_export"`);
  if (!/^\d+\.\d+$/.test(textOf(content.version))) {
    throw unreadable(file, `"zabbix_export" needs the version of its format, such as version: "7.0"`);
  }
  refuseBrokenLists(file, content);
  return content;
}

const contentLists = [
  "items",
  "item_prototypes",
  "triggers",
  "trigger_prototypes",
  "discovery_rules",
  "macros",
  "interfaces",
];
const sections = ["templates", "hosts", "graphs", "media_types", "maps", "images", "dashboards", "value_maps"];

/** A list that has lost its dashes must not pass for an empty one, whose entries would be deleted. */
function refuseBrokenLists(file: string, holder: Tree, place = "", lists = [...sections, "triggers"]): void {
  for (const list of lists) {
    const value = holder[list] || [];
    if (!Array.isArray(value) || !value.every(isTree)) {
      throw unreadable(file, `${quote(list)}${place} must be a list, each entry with fields of its own`);
    }
    for (const entry of value) {
      const name = textOf(entry.template ?? entry.host ?? entry.key ?? entry.name);
      refuseBrokenLists(file, entry, ` of ${quote(name)}`, contentLists);
    }
  }
}

/** Whether a file is plainly a YAML export and nothing else: no other key starts a line. It is not parsed for this. */
export function isOnlyYamlExport(file: string): boolean {
  const unindented = readText(file).match(/^(?!---\s*$)[^\s#].*/gm) ?? [];
  return unindented.length === 1 && unindented[0].startsWith("zabbix_export:");
}

function parse(file: string, text: string): Value {
  if (/^\s*<(?!<)/.test(text)) return parseXml(file, text);
  if (isJson(file, text)) return tidy(parseJson(file, text), (scalar) => scalar);
  const withoutLastNewline = (scalar: string): string => (scalar.endsWith("\n") ? scalar.slice(0, -1) : scalar);
  return tidy(parseExportYaml(file, text), withoutLastNewline);
}

/** PHP writes a list with a gap in it as an object with numbers for keys, and Zabbix reads that as a list. */
function tidy(value: Value, finish: (scalar: string) => string): Value {
  if (Array.isArray(value)) return value.map((entry) => tidy(entry, finish));
  if (!isTree(value)) return finish(String(value));
  const fields = Object.entries(value).flatMap(([key, field]) =>
    field === undefined ? [] : [[key, tidy(field, finish)] as const],
  );
  return fields.every(([key]) => /^\d+$/.test(key)) ? fields.map(([, entry]) => entry) : Object.fromEntries(fields);
}
