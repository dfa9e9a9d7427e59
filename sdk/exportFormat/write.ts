import { Refusal } from "../core/refusal";
import { quote } from "../core/text";
import { isTree, type Tree, type Value } from "../core/tree";
import { entryTag } from "./xml";

const fieldsOf = (tree: Tree): [string, Value][] =>
  Object.entries(tree).filter((field): field is [string, Value] => field[1] !== undefined);

/** What no YAML reader takes unescaped, or takes for the end of a line. */
const unprintable = /[^\P{Cc}\n]|[\u2028\u2029\ufeff\ufffe\uffff]/gu;

/**
 * Keeps to the forms that Zabbix's reader and the standard read alike, which a general YAML writer does not. Zabbix
 * drops one newline from the end of every string.
 */
function yamlScalar(text: string, indent: string): string {
  const isWord = /^(y|n|yes|no|on|off|true|false|null)$/i.test(text);
  if (!isWord && /^[A-Za-z][\w./-]*$/.test(text)) return text;
  const isPrintable = text.replaceAll("\t", " ").search(unprintable) < 0;
  if (isPrintable && !text.includes("\n")) return `'${text.replaceAll("'", "''")}'`;
  if (isPrintable && /^[^\s#]/.test(text) && !/\n\s*$/.test(text) && !/^[ \t]+$/m.test(text)) {
    return `|\n${text.replace(/^(?=.)/gm, indent)}`;
  }
  return JSON.stringify(text.endsWith("\n") ? `${text}\n` : text).replace(
    unprintable,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** What follows a key's colon or an entry's dash. `indent` is that of the value's own lines. */
function yamlValue(value: Value, indent: string): string {
  if (typeof value !== "object") return ` ${yamlScalar(String(value), indent)}`;
  const deeper = `${indent}  `;
  const lines = Array.isArray(value)
    ? value.map((entry) => `-${yamlValue(entry, deeper).replace(/^\n */, " ")}`)
    : fieldsOf(value).map(
        ([key, field]) => `${/^\w+$/.test(key) ? key : JSON.stringify(key)}:${yamlValue(field, deeper)}`,
      );
  return lines.length === 0 ? " []" : lines.map((line) => `\n${indent}${line}`).join("");
}

const xmlEscapes: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;" };

function xmlElement(tag: string, value: Value, indent: string): string {
  if (!/^[a-z_]\w*$/i.test(tag)) throw new Refusal(`The field ${quote(tag)} cannot be written as XML.`);
  const element = (content: string): string =>
    content ? `${indent}<${tag}>${content}</${tag}>\n` : `${indent}<${tag}/>\n`;
  if (typeof value === "object") {
    const children = isTree(value) ? fieldsOf(value) : value.map((entry) => [entryTag(tag), entry] as const);
    const content = children.map(([child, field]) => xmlElement(child, field, `${indent}    `)).join("");
    return element(content && `\n${content}${indent}`);
  }
  const text = String(value);
  if (/[^\t\n\r -\ufffd\u{10000}-\u{10ffff}]/u.test(text)) {
    throw new Refusal(`A field ${quote(tag)} holds a control character, which XML cannot. Choose YAML or JSON.`);
  }
  // Zabbix reads white space alone as nothing.
  if (/^[ \t\r\n]+$/.test(text)) return element(`<![CDATA[${text}]]>`);
  return element(text.replace(/[&<>\r]/g, (character) => xmlEscapes[character]!));
}

const asText = (_: string, value: unknown): unknown =>
  typeof value === "number" || typeof value === "boolean" ? String(value) : value;

/** For each format, the file that holds this content of `zabbix_export`. Equal content gives equal bytes. */
export const writers = {
  yaml: (document: Tree): string => `zabbix_export:${yamlValue(document, "  ")}\n`,
  json: (document: Tree): string => `${JSON.stringify({ zabbix_export: document }, asText, 4)}\n`,
  xml: (document: Tree): string =>
    `<?xml version="1.0" encoding="UTF-8"?>\n${xmlElement("zabbix_export", document, "")}`,
};

export type FileFormat = keyof typeof writers;
