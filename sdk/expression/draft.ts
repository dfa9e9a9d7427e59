import { functions } from "../catalog/functions";
import { problemsOf } from "../core/refusal";
import { quote } from "../core/text";
import { Parser } from "./parser";
import { isToken, type Token } from "./tokens";
import { levelOf, type Argument, type Node, type Operator } from "./tree";

/** What the builder records: a tree whose leaves are still the program's own values, any of which may be an `Output`. */
export type Draft =
  /** A string or a number: its place decides whether it is quoted. */
  | { kind: "value"; value: unknown }
  | { kind: "number" | "string" | "macro" | "property" | "source"; text: unknown }
  | { kind: "tag"; name: unknown; value: unknown }
  | { kind: "group"; operand: Draft }
  | { kind: "unary"; operator: "-" | "not"; operand: Draft }
  | { kind: "binary"; operator: Operator; left: Draft; right: Draft }
  | { kind: "call"; name: string; args: Draft[] }
  | { kind: "history"; name: string; query: DraftQuery; args: DraftArgument[] };

export interface DraftQuery {
  host?: unknown;
  key: unknown;
  valueType?: unknown;
  filter?: Draft;
}

/** An object, so that an argument that is left out keeps its place in a plain copy. */
interface DraftArgument {
  value?: unknown;
}

/** An own field only: an `Output` answers for any other name. */
function own(value: unknown, field: string): unknown {
  return typeof value === "object" && value && Object.hasOwn(value, field) ? Reflect.get(value, field) : undefined;
}

export const isBuilt = (value: unknown): boolean => typeof own(own(value, "draft"), "kind") === "string";

export function draftOf(operand: unknown): Draft {
  if (isBuilt(operand)) return own(operand, "draft") as Draft;
  const macro = own(operand, "macro");
  return macro === undefined ? { kind: "value", value: operand } : { kind: "macro", text: macro };
}

/** Leaves only the name of a macro, whose value may be secret. */
export function withoutMacroValue(value: unknown): unknown {
  const [macro, period, shift] = ["macro", "period", "shift"].map((field) => own(value, field));
  if (macro !== undefined) return { macro };
  return period === undefined ? value : { period: withoutMacroValue(period), shift: withoutMacroValue(shift) };
}

export function historyDraft(name: string, query: DraftQuery, args: unknown[]): Draft {
  return { kind: "history", name, query, args: given(args).map((value) => ({ value: withoutMacroValue(value) })) };
}

export const callDraft = (name: string, args: unknown[]): Draft => ({
  kind: "call",
  name,
  args: given(args).map(draftOf),
});

const given = (args: unknown[]): unknown[] => args.slice(0, args.findLastIndex((value) => value !== undefined) + 1);

/** Turns a draft, with its `Output`s resolved, into a tree. Each leaf is checked to be one token, so none can add syntax. */
export class Settler {
  readonly problems: string[] = [];

  /** `quoted` says whether a string in this place is text rather than a number. */
  node(draft: Draft, quoted = false): Node {
    switch (draft?.kind) {
      case "value":
        return this.value(draft.value, quoted);
      case "number":
        return this.value(draft.text, false);
      case "string":
      case "property":
        return { kind: draft.kind, text: this.text(draft.text) };
      case "tag":
        return { kind: "string", text: this.tag(this.text(draft.name), draft.value) };
      case "macro":
        return { kind: "macro", text: this.macro(draft.text) };
      case "source":
        return this.source(this.text(draft.text));
      case "group":
        return { kind: "group", operand: this.node(draft.operand, quoted) };
      case "unary":
        return { kind: "unary", operator: draft.operator === "-" ? "-" : "not", operand: this.node(draft.operand) };
      case "binary": {
        const { operator, left, right } = draft;
        if (levelOf(operator) < 0) break;
        const asText = (operator === "=" || operator === "<>") && !isNumeric(left) && !isNumeric(right);
        return { kind: "binary", operator, left: this.node(left, asText), right: this.node(right, asText) };
      }
      case "call": {
        const parameters = functions.call.get(draft.name)?.parameters ?? [];
        const args = draft.args.map((it, index) => this.node(it, (parameters[index] ?? parameters.at(-1))?.quoted));
        return { kind: "call", name: draft.name, args };
      }
      case "history":
        return this.history(draft);
    }
    return this.refuse("this is not a value of the expression builder.");
  }

  private value(value: unknown, quoted: boolean): Node {
    const draft = draftOf(value);
    if (draft.kind !== "value") return this.node(draft, quoted);
    if (typeof value === "string" && quoted) return { kind: "string", text: value };
    if (own(value, "key") !== undefined)
      return this.refuse("an item is not a value. Call a function of it, such as last().");
    const text = this.text(value);
    if (isToken("macro", text)) return { kind: "macro", text };
    const digits = text.replace(/^-/, "");
    const number: Node = { kind: "number", text: digits };
    if (isToken("number", digits)) return digits === text ? number : { kind: "unary", operator: "-", operand: number };
    return this.refuse(`${quote(text)} must be a number, such as 5, "10m" or "1.5G", or a macro.`);
  }

  private history({ name, query, args }: Extract<Draft, { kind: "history" }>): Node {
    const { reads, parameters = [] } = functions.history.get(name) ?? {};
    const key = this.token("key", query.key, "an item key");
    if (reads && query.valueType !== undefined && !reads.some((type) => type === query.valueType)) {
      this.refuse(
        `${name}() reads ${reads.join(", ")} items, and the item ${quote(key)} is ${this.text(query.valueType)}.`,
      );
    }
    return {
      kind: "history",
      name,
      query: {
        ...(query.host !== undefined && { host: this.token("host", query.host, "a technical name of a host") }),
        key,
        ...(query.filter && { filter: this.node(query.filter) }),
      },
      args: args.map(({ value }, index): Argument => {
        const parameter = parameters[index];
        if (value === undefined || !parameter) return { text: "", quoted: false };
        if (typeof value === "string" && parameter.quoted) return { text: value, quoted: true };
        const text = this.bare(value);
        if (isToken(index === 0 ? "period" : "argument", text)) return { text, quoted: false };
        this.refuse(
          `the ${parameter.name} of ${name}() must be ${parameter.rule?.expected ?? "text"}, not ${quote(text)}.`,
        );
        return { text: "", quoted: false };
      }),
    };
  }

  private bare(value: unknown): string {
    const [macro, period, shift] = ["macro", "period", "shift"].map((field) => own(value, field));
    if (macro !== undefined) return this.macro(macro);
    if (period === undefined) return this.text(value);
    return shift === undefined ? this.bare(period) : `${this.bare(period)}:${this.bare(shift)}`;
  }

  private tag(name: string, value: unknown): string {
    return value === undefined ? name : `${name}:${this.text(value)}`;
  }

  private macro(name: unknown): string {
    return this.token("macro", name, 'a macro such as "{$NAME}", "{#NAME}" or "{TRIGGER.VALUE}"');
  }

  private source(text: string): Node {
    try {
      return new Parser(text).whole();
    } catch (error) {
      return this.refuse(...problemsOf(error));
    }
  }

  private token(token: Token, value: unknown, expected: string): string {
    const text = this.text(value);
    if (!isToken(token, text)) this.refuse(`${quote(text)} is not ${expected}.`);
    return text;
  }

  private text(value: unknown): string {
    if (typeof value === "string" || typeof value === "number") return String(value);
    if (own(value, "macro") !== undefined) return this.bare(value);
    this.refuse(`a value is ${value === undefined ? "missing" : "neither text, a number nor a macro"}.`);
    return "0";
  }

  /** Notes the problem, and gives a stand-in so that the rest is checked too. */
  private refuse(...problems: string[]): Node {
    this.problems.push(...problems);
    return { kind: "number", text: "0" };
  }
}

/** Whether the result is known to be a number, so that `"10m"` compared with it is one too. */
export function isNumeric(draft: Draft): boolean {
  if (draft?.kind === "group") return isNumeric(draft.operand);
  if (draft?.kind !== "call" && draft?.kind !== "history") return ["number", "unary", "binary"].includes(draft?.kind);
  const { result } = functions[draft.kind].get(draft.name) ?? {};
  if (result !== "item" || draft.kind === "call") return result === undefined;
  return draft.query.valueType === "FLOAT" || draft.query.valueType === "UNSIGNED";
}
