import type { Code, Property } from "./syntax";

export const width = 120;
const step = "  ";

type Settled = Exclude<Code, { kind: "later" }>;
type Call = Extract<Code, { kind: "call" }>;

/** Lays code out in lines of 120 columns, much as Prettier would. Strings are never broken. */
export class Printer {
  /** The first name of every callee, such as `item`: what the file has to import. */
  readonly called = new Set<string>();
  readonly #settled = new Map<Code, Settled>();
  readonly #flat = new Map<Code, string | undefined>();

  statement(start: string, code: Code): string {
    return `${start}${this.#print(code, "", start.length + 1)};`;
  }

  #settle(code: Code): Settled {
    if (code.kind !== "later") return code;
    if (!this.#settled.has(code)) this.#settled.set(code, this.#settle(code.settle()));
    return this.#settled.get(code)!;
  }

  /** The code on one line, unless it has to take several. */
  #line(given: Code): string | undefined {
    const code = this.#settle(given);
    if (!this.#flat.has(code)) {
      const line = this.#joined(code);
      this.#flat.set(code, line === undefined || line.length > width || line.includes("\n") ? undefined : line);
    }
    return this.#flat.get(code);
  }

  #joined(code: Settled): string | undefined {
    const list = (parts: (string | undefined)[]): string => (parts.includes(undefined) ? "\n" : parts.join(", "));
    const lines = (codes: Code[]): string => list(codes.map((it) => this.#line(it)));
    switch (code.kind) {
      case "atom":
        return code.source;
      case "array":
        return this.#isTable(code.entries) ? undefined : `[${lines(code.entries)}]`;
      case "object": {
        const fields = code.fields.map((it) =>
          it.comment ? undefined : this.#property(it, () => this.#line(it.value) ?? "\n"),
        );
        return fields.length > 0 ? `{ ${list(fields)} }` : "{}";
      }
      case "call":
        if (!code.receiver) this.called.add(/(\w+)(\.|$)/.exec(code.callee)![1]!);
        return `${code.receiver ? `${lines([code.receiver])}.` : ""}${code.callee}(${lines(code.args)})`;
    }
  }

  /** Several objects of several fields read best one under the other. */
  #isTable(entries: Code[]): boolean {
    const isRow = (code: Settled): boolean => code.kind === "object" && code.fields.length > 1;
    return entries.length > 1 && entries.every((it) => isRow(this.#settle(it)));
  }

  #property({ key, value }: Property, print: () => string): string {
    const settled = this.#settle(value);
    const isShorthand = settled.kind === "atom" && settled.source === key && /^[a-z]/i.test(key);
    return isShorthand ? key : `${key}: ${print()}`;
  }

  /** `taken` counts the columns of the line that are not this code's. */
  #print(given: Code, indent: string, taken: number): string {
    const code = this.#settle(given);
    const line = this.#line(code);
    if (line !== undefined && taken + line.length <= width) return line;
    const inner = indent + step;
    switch (code.kind) {
      case "atom":
        return code.source;
      case "array":
        return code.entries.length > 0 ? `[${this.#rows(code.entries, indent)}]` : "[]";
      case "object": {
        const rows = code.fields.map((it) => {
          const row = this.#property(it, () => this.#print(it.value, inner, inner.length + it.key.length + 3));
          return `${it.comment ? `${inner}${it.comment}\n` : ""}${inner}${row},\n`;
        });
        return rows.length > 0 ? `{\n${rows.join("")}${indent}}` : "{}";
      }
      case "call":
        return this.#chain(code, indent, taken);
    }
  }

  #rows(codes: Code[], indent: string): string {
    const inner = indent + step;
    return `\n${codes.map((it) => `${inner}${this.#print(it, inner, inner.length + 1)},\n`).join("")}${indent}`;
  }

  #chain(last: Call, indent: string, taken: number): string {
    const links: Call[] = [];
    let head: Settled = last;
    while (head.kind === "call" && head.receiver) {
      links.unshift(head);
      head = this.#settle(head.receiver);
    }
    if (links.length === 0) return this.#call(last, indent, taken);
    const inner = indent + step;
    const rows = links.map((link) => `\n${inner}.${this.#call(link, inner, inner.length + 2)}`);
    return this.#print(head, indent, taken) + rows.join("");
  }

  /** One object or list among short arguments opens on the line of the call. */
  #call({ callee, args }: Call, indent: string, taken: number): string {
    const lines = args.map((it) => this.#line(it) ?? "\n");
    const whole = `${callee}(${lines.join(", ")})`;
    if (args.length === 0 || (!whole.includes("\n") && taken + whole.length <= width)) return whole;
    const opens = (code: Settled): boolean =>
      code.kind === "object" || code.kind === "array" || (code.kind === "atom" && code.source.includes("\n"));
    const at = args.findIndex((it) => opens(this.#settle(it)));
    const before = `${callee}(${[...lines.slice(0, at), ""].join(", ")}`;
    const after = `${["", ...lines.slice(at + 1)].join(", ")})`;
    const fits =
      !(before + after).includes("\n") && Math.max(taken + before.length, indent.length + after.length + 1) < width;
    if (at < 0 || !fits) return `${callee}(${this.#rows(args, indent)})`;
    return before + this.#print(args[at]!, indent, width) + after;
  }
}
