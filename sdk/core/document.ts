import type * as Yaml from "js-yaml";
import type { Value } from "./tree";
import { limitInBytes, limits, lineAt, readText, tooDeep, unreadable } from "./textFile";

/**
 * A YAML or JSON file as plain data. Every scalar is a string in its own spelling (`007`, `NO`, `true`). A key with no
 * value (`key:`, `~`, `null`) is present and `undefined`; a list entry or a file with none is `""`.
 */
export function readDocument(path: string): Value {
  const text = readText(path);
  return isJson(path, text) ? parseJson(path, text) : parseYaml(path, text, "standard");
}

export const isJson = (file: string, text: string): boolean =>
  /\.json$/i.test(file) || (!/\.ya?ml$/i.test(file) && /^\s*\{/.test(text));

export function parseJson(file: string, text: string): Value {
  const spelling = (_: string, value: unknown, context?: { source?: string }): unknown =>
    typeof value === "number" || typeof value === "boolean" ? (context?.source ?? String(value)) : value;
  let parsed: unknown;
  try {
    parsed = JSON.parse(text, spelling);
  } catch (error) {
    if (error instanceof RangeError) throw unreadable(file, tooDeep);
    // The rest of the message quotes the file, which may hold a secret.
    const cause = (error as Error).message.replace(/( in JSON)? at position.*|, (\.\.\.)?".*|^".*/s, "");
    throw unreadable(file, `it is not valid JSON: ${cause || "Unexpected text"}`, lineAt(text, jsonErrorOffset(text)));
  }
  return settle(file, parsed, (scalar) => scalar);
}

/** Node gives no position for some errors, so this looks for the longest start of the text that has none. */
function jsonErrorOffset(text: string): number {
  let [sound, broken] = [0, text.length + 1];
  while (broken - sound > 1) {
    const length = (sound + broken) >> 1;
    try {
      JSON.parse(text.slice(0, length));
      sound = length;
    } catch (error) {
      const { message } = error as Error;
      const position = /at position (\d+)/.exec(message)?.[1];
      if (position !== undefined && Number(position) < length) return Number(position);
      if (position !== undefined || message.startsWith("Unexpected end")) sound = length;
      else broken = length;
    }
  }
  return sound;
}

/** YAML forbids these, and Zabbix reads and writes them. They pass the parser as characters of a private plane. */
const forbidden = /[^\P{Cc}\0\t\n\r]|[\ufffe\uffff]/gu;
const privatePlane = 0x100000;
const disguised = /[\u{100001}-\u{10009f}\u{10fffe}\u{10ffff}]/gu;

/**
 * Zabbix's dialect takes a few unquoted values that the standard does not, such as `Disk C:`, and empties the blank
 * lines that start a block. In it, `~` and `null` are text like any other.
 */
export function parseYaml(file: string, text: string, dialect: "standard" | "zabbix"): Value {
  const yaml = require("js-yaml") as typeof Yaml & { types: Record<"merge" | "null", Yaml.Type> };
  const explicit = ["int", "float", "bool", "timestamp"].map(
    (tag) => new yaml.Type(`tag:yaml.org,2002:${tag}`, { kind: "scalar" }),
  );
  const binary = new yaml.Type("tag:yaml.org,2002:binary", {
    kind: "scalar",
    construct: (data: string | null) => Buffer.from(data ?? "", "base64").toString(),
  });
  const schema = yaml.FAILSAFE_SCHEMA.extend({
    implicit: [yaml.types.merge, ...(dialect === "standard" ? [yaml.types.null] : [])],
    explicit: [...explicit, binary],
  });
  const options = { schema, maxDepth: limits.depth, maxTotalMergeKeys: limits.values };
  const safe = text.replace(forbidden, (character) => String.fromCodePoint(privatePlane + character.charCodeAt(0)));
  let source = dialect === "zabbix" ? safe.replace(blockStart, (start) => start.replace(/^ +(?=\r?\n)/gm, "")) : safe;
  let documents: unknown[] | undefined;
  for (let repairs = 0; !documents; repairs++) {
    try {
      documents = yaml.loadAll(source, null, options).filter((document) => document !== null);
    } catch (error) {
      if (!(error instanceof yaml.YAMLException)) throw error;
      const canRepair = dialect === "zabbix" && error.mark && repairs * source.length < limitInBytes;
      const repaired = canRepair ? quoteValueOn(error.mark.line, source) : source;
      if (repaired === source) throw unreadable(file, yamlCause(error.reason), error.mark && error.mark.line + 1);
      source = repaired;
    }
  }
  if (documents.length > 1) throw unreadable(file, "it holds several YAML documents. Give each a file of its own");
  const restore = (scalar: string): string =>
    scalar.replace(disguised, (character) => String.fromCharCode(character.codePointAt(0)! - privatePlane));
  return settle(file, documents[0], safe === text ? (scalar) => scalar : restore);
}

const blockStart = /[:-] [|>][\d+-]{0,2}\r?\n( *\r?\n)+/g;

function quoteValueOn(line: number, source: string): string {
  const lines = source.split(/\r\n?|\n/);
  const [, key, value] = /^( *(?:- +)?\w+: +)([^\s"'[{|>@%`*&!#].*)$/.exec(lines[line] ?? "") ?? [];
  const text = value?.split(" #")[0]!.trimEnd();
  if (!text || text.includes(": ")) return source;
  return lines.with(line, `${key}'${text.replaceAll("'", "''")}'`).join("\n");
}

function yamlCause(reason: string): string {
  if (reason.includes("maxDepth")) return tooDeep;
  // These quote the file, and an unquoted password may be what they quote.
  const [start] = /^(unidentified alias|(unknown|undeclared) tag|tag \w+ (cannot|is))/.exec(reason) ?? [];
  return `it is not valid YAML: ${start ? "an unknown alias or tag. Quote a value that starts with * or !" : reason}`;
}

/** A copy in which no part is shared, as it is after an alias, and which is within the limits. */
function settle(file: string, parsed: unknown, finish: (scalar: string) => string): Value {
  let values = 0;
  let characters = 0;
  const copy = (value: unknown, depth: number): Value | undefined => {
    if (depth > limits.depth) throw unreadable(file, `${tooDeep}, or an alias refers to itself`);
    if (typeof value === "string") characters += value.length;
    if (++values > limits.values || characters > limitInBytes) {
      const limit = `${limits.values.toLocaleString("en")} values or ${limits.mebibytes} MiB`;
      throw unreadable(file, `with every alias written out it is larger than the limit of ${limit}`);
    }
    if (value === null || value === undefined) return undefined;
    if (typeof value !== "object") return finish(String(value));
    if (Array.isArray(value)) return value.map((entry) => copy(entry, depth + 1) ?? "");
    return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, copy(field, depth + 1)]));
  };
  return copy(parsed, 0) ?? "";
}
