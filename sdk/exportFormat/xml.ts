import type * as Saxes from "saxes";
import type { Tree, Value } from "../core/tree";
import { limits, tooDeep, unreadable } from "../core/textFile";

const irregularEntries = new Map([
  ["dependencies", "dependency"],
  ["global_regexes", "global_regex"],
  ["posts", "post_field"],
  ["preprocessing", "step"],
  ["tls_accept", "option"],
]);

/** The tag of one entry of the list `name`. */
export const entryTag = (name: string): string => irregularEntries.get(name) ?? name.replace(/s$/, "");

interface Element {
  name: string;
  /** Attributes, which only the 1.8 format has, count as children. */
  children: [name: string, value: Value][];
  text?: string;
}

/** XML as Zabbix's own reader sees it, with lists as arrays. */
export function parseXml(file: string, source: string): Tree {
  const { SaxesParser } = require("saxes") as typeof Saxes;
  const parser = new SaxesParser();
  const text = source.trimStart();
  const skippedLines = source.slice(0, source.length - text.length).split("\n").length - 1;
  const refuse = (cause: string): never => {
    throw unreadable(file, cause, parser.line + skippedLines);
  };
  const open: Element[] = [{ name: "", children: [] }];
  let elements = 0;
  let afterCdata = false;

  parser.on("error", (error) => refuse(`it is not valid XML: ${error.message.replace(/^\d+:\d+: /, "")}`));
  parser.on("doctype", (doctype) => {
    if (doctype.includes("<!ENTITY"))
      refuse("it declares XML entities, which are never read. Write their text in place");
  });
  parser.on("opentag", ({ name, attributes }) => {
    if (open.length > limits.depth) refuse(tooDeep);
    if (++elements > limits.values)
      refuse(`it has more than the limit of ${limits.values.toLocaleString("en")} values`);
    open.push({ name, children: Object.entries(attributes) });
  });
  // Zabbix passes over white space, and keeps only the first of several pieces of text.
  parser.on("text", (piece) => {
    if (/[^ \t\r\n]/.test(piece)) open.at(-1)!.text ??= piece;
    afterCdata = false;
  });
  parser.on("cdata", (piece) => {
    const element = open.at(-1)!;
    if (element.text !== undefined && !afterCdata) return;
    element.text = (element.text ?? "") + piece;
    afterCdata = true;
  });
  parser.on("closetag", () => {
    const element = open.pop()!;
    if (element.text !== undefined && element.children.length > 0) refuse(`<${element.name}> holds both text and tags`);
    open.at(-1)!.children.push([element.name, valueOf(element, refuse)]);
  });
  parser.write(text).close();
  return Object.fromEntries(open[0]!.children);
}

function valueOf({ name, children, text }: Element, refuse: (cause: string) => never): Value {
  if (children.length === 0) return text ?? "";
  const tag = entryTag(name);
  if (tag !== name && children.every(([child]) => child === tag)) return children.map(([, value]) => value);
  // A dependency of the 1.8 format is a list of <depends> with a description beside them.
  let position = 0;
  const fields = children.map(([child, value]) => [child === "depends" ? `${position++}` : child, value] as const);
  const seen = new Set<string>();
  for (const [field] of fields) {
    if (seen.has(field)) refuse(`<${name}> holds <${field}> twice, or a tag that does not belong there`);
    seen.add(field);
  }
  return Object.fromEntries(fields);
}
