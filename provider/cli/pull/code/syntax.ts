import { inert } from "../../../../sdk/core/text";

/** A piece of TypeScript. Users' text enters only through `text`, `object` and `comment`, which escape it. */
export type Code =
  | { kind: "atom"; source: string }
  | { kind: "array"; entries: Code[] }
  | { kind: "object"; fields: Property[] }
  /** `callee(args)`, or with a receiver `receiver.callee(args)`. */
  | { kind: "call"; receiver?: Code; callee: string; args: Code[] }
  /** What is settled only once the whole program is known, such as whether a value needs a constant. */
  | { kind: "later"; settle(): Code };

export interface Property {
  key: string;
  value: Code;
  comment?: string;
}

export const atom = (source: string): Code => ({ kind: "atom", source });
export const array = (entries: Code[]): Code => ({ kind: "array", entries });
export const call = (callee: string, ...args: Code[]): Code => ({ kind: "call", callee, args });
export const method = (receiver: Code, callee: string, ...args: Code[]): Code => ({
  kind: "call",
  receiver,
  callee,
  args,
});
export const later = (settle: () => Code): Code => ({ kind: "later", settle });

/** Characters that an editor would hide or mend, and halves of characters, which UTF-8 cannot hold. */
const unseen = /(?![\n\t])[\p{Cc}\p{Cf}\p{Cs}\u2028\u2029]/gu;

const escaped = (source: string): string =>
  source.replace(unseen, (it) => (it === "\r" ? "\\r" : `\\u{${it.codePointAt(0)!.toString(16)}}`));

function quoted(value: string): string {
  const mark = value.split('"').length > value.split("'").length ? "'" : '"';
  const inner = value.replaceAll("\\", "\\\\").replaceAll(mark, `\\${mark}`);
  return mark + escaped(inner).replaceAll("\n", "\\n").replaceAll("\t", "\\t") + mark;
}

/** A string; one of several lines keeps them. */
export function text(value: string): Code {
  if (!value.trim().includes("\n")) return atom(quoted(value));
  // An editor that trims the ends of lines must not change the value.
  const inner = escaped(value.replace(/[\\`]|\$(?=\{)/g, "\\$&")).replace(/[ \t](?=\n)/g, (it) =>
    it === " " ? "\\x20" : "\\t",
  );
  return atom(`\`${inner}\``);
}

/** A number where one stands for exactly this text. */
export const textOrNumber = (value: string): Code =>
  /^-?\d{1,15}(\.\d+)?$/.test(value) && String(Number(value)) === value ? atom(value) : text(value);

function keyOf(name: string): string {
  if (name === "__proto__") return `[${quoted(name)}]`;
  return /^([A-Za-z_$][\w$]*|0|[1-9]\d{0,8})$/.test(name) ? name : quoted(name);
}

export function object(fields: Iterable<readonly [name: string, value: Code, comment?: string]>): Code {
  const properties = [...fields].map(([name, value, about]) => ({
    key: keyOf(name),
    value,
    comment: about && comment(about),
  }));
  return { kind: "object", fields: properties };
}

export const comment = (about: string): string => `/** ${inert(about).replaceAll("*/", "*\\/")} */`;

const token = /"(?:[^"\\]|\\.)*"|-?\d[\d.]*(?:e[-+]?\d+)?|[\w$]+|\S/gs;

/** Reads a chain of calls as `builderCode` writes it, so that it can be broken into lines. */
export function chainOf(source: string, variable: (name: string) => Code): Code {
  const tokens = source.match(token)!.reverse();

  /** Takes the next token if it is this one. */
  function takes(wanted: string): boolean {
    if (tokens.at(-1) !== wanted) return false;
    tokens.pop();
    return true;
  }

  function until<Entry>(end: string, entry: () => Entry): Entry[] {
    const list: Entry[] = [];
    while (!takes(end)) {
      list.push(entry());
      takes(",");
    }
    return list;
  }

  function nameBefore(mark: string): string {
    const name = tokens.pop()!;
    takes(mark);
    return name;
  }

  const property = (): [string, Code] => [nameBefore(":"), value()];

  function value(): Code {
    const first = tokens.pop()!;
    if (first === "{") return object(until("}", property));
    if (first.startsWith('"')) return atom(quoted(JSON.parse(first) as string));
    if (/^(-?\d|undefined$)/.test(first)) return atom(first);
    let code = first === "expr" ? undefined : variable(first);
    while (takes(".")) {
      const name = nameBefore("(");
      const args = until(")", value);
      code = code ? method(code, name, ...args) : call(`expr.${name}`, ...args);
    }
    return code!;
  }
  return value();
}
