// Pulumi's values as they cross gRPC: plain JSON, in which a secret is a marked object and an unknown a fixed text.
import { isTree, type Tree, type Value } from "../../sdk/core/tree";
import { protocol, secretMark, unknown, type Struct as StructMessage } from "../../sdk/resources/runtime/internals";

const { Struct } = protocol.struct();

export const asSecret = (value: Value): Tree => ({ [secretMark.key]: secretMark.signature, value });

export const isSecret = (value: Value | undefined): boolean =>
  isTree(value) && value[secretMark.key] === secretMark.signature;

/** A property map with its marks, and without the nulls that stand for absent values. */
export const markedOf = (struct: StructMessage | undefined): Tree =>
  JSON.parse(JSON.stringify(struct?.toJavaScript() ?? {}), (_, value: unknown) => value ?? undefined) as Tree;

export const structOf = (marked: Tree): StructMessage => Struct.fromJavaScript(JSON.parse(JSON.stringify(marked)));

const mapParts = (value: Value[] | Tree, map: (part: Value) => Value | undefined): Value =>
  Array.isArray(value)
    ? (value.map(map) as Value[])
    : Object.fromEntries(Object.entries(value).map(([name, part]) => [name, part === undefined ? part : map(part)]));

export interface Opened {
  plain: Tree;
  /** The values that were marked as secret. */
  secrets: string[];
  isKnown: boolean;
}

/** Takes the marks off. */
export function opened(marked: Tree): Opened {
  const secrets: string[] = [];
  let isKnown = true;
  function open(value: Value | undefined, inSecret: boolean): Value | undefined {
    if (value === undefined) return undefined;
    if (isSecret(value)) return open((value as Tree).value, true);
    if (typeof value === "object") return mapParts(value, (part) => open(part, inSecret));
    if (value === unknown) isKnown = false;
    else if (inSecret && typeof value !== "boolean") secrets.push(String(value));
    return value;
  }
  return { plain: open(marked, false) as Tree, secrets, isKnown };
}

/** Marks each of these texts as secret, wherever it is a value. */
export function concealed(marked: Tree, texts: string[]): Tree {
  function conceal(value: Value): Value {
    if (typeof value === "object") return isSecret(value) ? value : mapParts(value, conceal);
    return value !== unknown && typeof value !== "boolean" && texts.includes(String(value)) ? asSecret(value) : value;
  }
  return conceal(marked) as Tree;
}
