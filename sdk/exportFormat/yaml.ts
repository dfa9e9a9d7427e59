// Exports come by the megabyte, and js-yaml reads them ten times as fast as the library that reads all other YAML.
import type * as Yaml from "js-yaml";
import { plainData } from "../core/plainData";
import { limitInBytes, limits, severalDocuments, tooDeep, unknownAliasOrTag, unreadable } from "../core/textFile";
import type { Value } from "../core/tree";

/** YAML forbids these, and Zabbix reads and writes them. They pass the parser as characters of a private plane. */
const forbidden = /[^\P{Cc}\0\t\n\r]|[\ufffe\uffff]/gu;
const privatePlane = 0x100000;
const disguised = /[\u{100001}-\u{10009f}\u{10fffe}\u{10ffff}]/gu;

/**
 * Zabbix's dialect takes a few unquoted values that the standard does not, such as `Disk C:`, and empties the blank
 * lines that start a block. In it, `~` and `null` are text like any other.
 */
export function parseExportYaml(file: string, text: string): Value {
  const yaml = require("js-yaml") as typeof Yaml & { types: Record<"merge", Yaml.Type> };
  const explicit = ["int", "float", "bool", "timestamp"].map(
    (tag) => new yaml.Type(`tag:yaml.org,2002:${tag}`, { kind: "scalar" }),
  );
  const binary = new yaml.Type("tag:yaml.org,2002:binary", {
    kind: "scalar",
    construct: (data: string | null) => Buffer.from(data ?? "", "base64").toString(),
  });
  const schema = yaml.FAILSAFE_SCHEMA.extend({
    implicit: [yaml.types.merge],
    explicit: [...explicit, binary],
  });
  const options = { schema, maxDepth: limits.depth, maxTotalMergeKeys: limits.values };
  const safe = text.replace(forbidden, (character) => String.fromCodePoint(privatePlane + character.charCodeAt(0)));
  let source = safe.replace(blockStart, (start) => start.replace(/^ +(?=\r?\n)/gm, ""));
  let documents: unknown[] | undefined;
  for (let repairs = 0; !documents; repairs++) {
    try {
      documents = yaml.loadAll(source, null, options).filter((document) => document !== null);
    } catch (error) {
      if (!(error instanceof yaml.YAMLException)) throw error;
      const canRepair = error.mark && repairs * source.length < limitInBytes;
      const repaired = canRepair ? quoteValueOn(error.mark.line, source) : source;
      if (repaired === source) throw unreadable(file, yamlCause(error.reason), error.mark && error.mark.line + 1);
      source = repaired;
    }
  }
  if (documents.length > 1) throw unreadable(file, severalDocuments);
  const restore = (scalar: string): string =>
    scalar.replace(disguised, (character) => String.fromCharCode(character.codePointAt(0)! - privatePlane));
  return plainData(file, documents[0], safe === text ? undefined : restore);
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
  const quotesFile = /^(unidentified alias|(unknown|undeclared) tag|tag \w+ (cannot|is))/.test(reason);
  return `it is not valid YAML: ${quotesFile ? unknownAliasOrTag : reason}`;
}
