import { Refusal } from "../core/refusal";
import { quote } from "../core/text";
import { tokenAt, withoutQuotes, type Token } from "./tokens";
import { levelOf, type Argument, type Node, type Operator, type Query } from "./tree";

/** A stretch of the text that was read. */
export interface Span {
  start: number;
  end: number;
}

/** Keeps hostile nesting from overflowing the stack; no real expression comes near. */
const deepest = 200;

/** Reads the syntax only: which functions exist, and where, is for `problemsIn` to say. */
export class Parser {
  /** Where `//key` leaves the host out. */
  readonly missingHosts: Span[] = [];
  /** The quoted arguments of history functions, with their values. */
  readonly quotedArguments: (Span & { value: string })[] = [];
  private depth = 0;
  private inFilter = false;

  /** `legacy` reads the arguments of history functions as Zabbix did before 7.0, when a backslash had no escape. */
  constructor(
    private readonly text: string,
    private readonly legacy = false,
    public position = 0,
  ) {}

  whole(): Node {
    const node = this.expression();
    this.expect(/[ \t\r\n]*$/y, "an operator (+ - * / = <> < <= > >= and or)");
    return node;
  }

  expression(loosest = 0): Node {
    let left = this.unary();
    for (;;) {
      const before = this.position;
      this.skipSpace();
      const operator = this.take(/<=|>=|<>|[-+*/=<>]|(?<=[ \t\r\n)])(?:and|or)(?=[ \t\r\n(])/y) as Operator | undefined;
      if (!operator || levelOf(operator) < loosest) {
        this.position = before;
        return left;
      }
      left = { kind: "binary", operator, left, right: this.expression(levelOf(operator) + 1) };
    }
  }

  private unary(): Node {
    this.skipSpace();
    const negated = this.take(/(?<![-+*/=<>])not(?=[ \t\r\n(])/y);
    this.skipSpace();
    const operand: Node = this.take(/-/y) ? { kind: "unary", operator: "-", operand: this.primary() } : this.primary();
    return negated ? { kind: "unary", operator: "not", operand } : operand;
  }

  private primary(): Node {
    this.skipSpace();
    for (const kind of ["number", "string", "macro"] as const) {
      const text = this.take(kind);
      if (text) return { kind, text: kind === "string" ? withoutQuotes(text) : text };
    }
    const property = this.inFilter && this.take(/group|tag/y);
    if (property) return { kind: "property", text: property };
    this.refuseOpenString();

    const name = this.expect(/\w*\(/y, "a number, a string in double quotes, a macro or a function").slice(0, -1);
    if (++this.depth > deepest) this.fail(`at most ${deepest} levels of parentheses`);
    const node: Node = name ? this.call(name) : { kind: "group", operand: this.expression() };
    if (name) this.expect(/ *\)/y, 'a comma or ")", with no line break before it,');
    else this.expect(/[ \t\r\n]*\)/y, 'an operator or ")"');
    this.depth--;
    return node;
  }

  private call(name: string): Node {
    if (this.take(/ *\//y)) return { kind: "history", name, query: this.query(), args: this.historyArguments() };
    const args: Node[] = [];
    if (this.take(/ *(?=\))/y) === undefined) {
      do args.push(this.expression());
      while (this.take(/ *,/y));
    }
    return { kind: "call", name, args };
  }

  private query(): Query {
    const host = this.take("host");
    if (!host) this.missingHosts.push({ start: this.position, end: this.position });
    this.expect(/\//y, "/host/key, or //key for the own host");
    const query = { ...(host && { host }), key: this.expect("key", "an item key") };
    if (this.inFilter || !this.take(/\?\[/y)) return query;
    this.inFilter = true;
    const filter = this.expression();
    this.inFilter = false;
    this.expect(/[ \t\r\n]*\]/y, '"and", "or" or "]"');
    return { ...query, filter };
  }

  private historyArguments(): Argument[] {
    const args: Argument[] = [];
    while (this.take(/ *, */y)) {
      const start = this.position;
      const written = this.take(this.legacy ? "looseString" : "string");
      if (written) {
        const value = this.legacy ? written.slice(1, -1).replaceAll('\\"', '"') : withoutQuotes(written);
        this.quotedArguments.push({ start, end: this.position, value });
        args.push({ text: value, quoted: true });
        continue;
      }
      this.refuseOpenString();
      args.push({ text: this.take(args.length === 0 ? "period" : "argument") ?? "", quoted: false });
      if (tokenAt(/ *(?:[,)]|$)/y, this.text, this.position) !== undefined) continue;
      this.position = start;
      this.fail(args.length === 1 ? "a period such as 5m, #3 or 1h:now-1d" : "a number, a macro or a quoted string");
    }
    return args;
  }

  private refuseOpenString(): void {
    if (this.text[this.position] === '"') this.fail('a closed string, with \\\\ for a backslash and \\" for a quote,');
  }

  private skipSpace(): void {
    this.take(/[ \t\r\n]*/y);
  }

  private take(token: Token | RegExp): string | undefined {
    const text = tokenAt(token, this.text, this.position);
    this.position += text?.length ?? 0;
    return text;
  }

  private expect(token: Token | RegExp, expected: string): string {
    return this.take(token) ?? this.fail(expected);
  }

  private fail(expected: string): never {
    this.skipSpace();
    const [found] = this.text.slice(this.position);
    const place = found ? `at character ${this.position + 1} (${quote(found)})` : "at the end";
    // The text is shown whole: an excerpt could cut a secret, which would then escape its mask.
    throw new Refusal(`expected ${expected} ${place} of ${quote(this.text)}.`);
  }
}

/** `text` with each of the spans, which are in order, replaced. */
export function replaceSpans<Part extends Span>(text: string, spans: Part[], replace: (span: Part) => string): string {
  return spans.reduceRight(
    (result, span) => result.slice(0, span.start) + replace(span) + result.slice(span.end),
    text,
  );
}
