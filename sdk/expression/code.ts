import { functions, type ValueType } from "../catalog/functions";
import { Refusal } from "../core/refusal";
import { quote } from "../core/text";
import { methodName, type Expression } from "./builder";
import { compileExpression, parseExpression } from "./compile";
import { isNumeric } from "./draft";
import { expr } from "./expr";
import { ItemRef } from "./item";
import { needsParentheses } from "./printer";
import type { Node, NodeOf, Operator } from "./tree";

/** What the generated program calls things. It has `expr` in scope. */
export interface Scope {
  host: string;
  calculated?: boolean;
  /** The code for an item of the own host (`cpu`, or `item.ref("key")`), or of the other `host` when that is given. */
  item(key: string, host?: string): { code: string; valueType?: ValueType };
  /** The variable that holds the macro, when there is one. */
  macro?(name: string): string | undefined;
}

/** A piece of source with what it evaluates to, so that the result is proved by compiling it. */
interface Piece {
  code: string;
  value: unknown;
}

const operatorMethods: Record<Operator, keyof Expression & string> = {
  or: "or",
  and: "and",
  "=": "eq",
  "<>": "ne",
  "<": "lt",
  "<=": "le",
  ">": "gt",
  ">=": "ge",
  "+": "plus",
  "-": "minus",
  "*": "times",
  "/": "dividedBy",
};

/** Builder code that compiles to exactly `text`; nothing when there is none, as for text with spacing of its own. */
export function builderCode(text: string, scope: Scope): string | undefined {
  try {
    const { code, value } = new Coder(scope).expression(parseExpression(text, scope));
    return compileExpression(value as Expression, scope) === text ? code : undefined;
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

const namespace: Piece = { code: "expr", value: expr };
const stringPiece = (text: string): Piece => ({ code: quote(text), value: text });
const isPlainNumber = (text: string): boolean => Number.isFinite(Number(text)) && String(Number(text)) === text;
const barePiece = (text: string): Piece =>
  isPlainNumber(text) ? { code: text, value: Number(text) } : stringPiece(text);

function invoke(receiver: Piece, name: string, ...args: Piece[]): Piece {
  const method: unknown = Reflect.get(receiver.value as object, name);
  if (typeof method !== "function") throw new Refusal(`The builder has no ${name} here.`);
  const values = args.map(({ value }) => value);
  return {
    code: `${receiver.code}.${name}(${args.map(({ code }) => code).join(", ")})`,
    value: method.apply(receiver.value, values),
  };
}

/** An operand without the parentheses that the compiler adds by itself. */
function operandOf(parent: NodeOf<"unary" | "binary">, child: Node, side?: "left" | "right"): Node {
  return child.kind === "group" && needsParentheses(parent, child.operand, side) ? child.operand : child;
}

class Coder {
  constructor(private readonly scope: Scope) {}

  expression(node: Node): Piece {
    switch (node.kind) {
      case "number":
        return invoke(namespace, "number", barePiece(node.text));
      case "string":
        return invoke(namespace, "text", stringPiece(node.text));
      case "macro": {
        const variable = this.variable(node.text);
        return variable ? invoke(namespace, "of", variable) : invoke(namespace, "macro", stringPiece(node.text));
      }
      case "property":
        throw new Refusal("The builder writes a filter only as group or tag, equal to a string.");
      case "group":
        return invoke(this.expression(node.operand), "parenthesized");
      case "unary":
        return invoke(this.expression(operandOf(node, node.operand)), node.operator === "not" ? "not" : "negated");
      case "binary":
        return this.binary(node);
      case "call":
        return this.call(node);
      case "history":
        return this.history(node);
    }
  }

  private binary(node: NodeOf<"binary">): Piece {
    const { operator, left, right } = node;
    if (left.kind === "property" && operator === "=" && right.kind === "string") {
      const parts = left.text === "tag" ? right.text.split(/:(.*)/s, 2) : [right.text];
      return invoke(namespace, left.text, ...parts.map(stringPiece));
    }
    const receiver = this.expression(operandOf(node, left, "left"));
    const quoted = (operator === "=" || operator === "<>") && !isNumeric((receiver.value as Expression).draft);
    return invoke(receiver, operatorMethods[operator], this.argument(operandOf(node, right, "right"), quoted));
  }

  private call({ name, args }: NodeOf<"call">): Piece {
    const { parameters, aggregates } = functions.call.get(name)!;
    const pieces = args.map((node, index) => this.argument(node, (parameters[index] ?? parameters.at(-1)!).quoted));
    const [first, ...rest] = pieces;
    const isLiteral = first && "text" in args[0]!;
    const amongPeers = name === "histogram_quantile" || (aggregates && rest.length > 0 && name !== "count");
    const isReceiver = first && !isLiteral && typeof first.value === "object" && !amongPeers;
    if (isReceiver) return invoke(first, name, ...rest);
    if (parameters[0]?.name === "list") throw new Refusal(`The builder has ${name} only for lists.`);
    return invoke(namespace, methodName(name), ...pieces);
  }

  /** A literal where its place gives it the right form, else an expression. */
  private argument(node: Node, quoted: boolean): Piece {
    if (node.kind === "string" && quoted) return stringPiece(node.text);
    if (node.kind === "macro")
      return this.variable(node.text) ?? (quoted ? this.expression(node) : stringPiece(node.text));
    const negative = node.kind === "unary" && node.operator === "-";
    const number = negative ? node.operand : node;
    const text = number.kind === "number" && `${negative ? "-" : ""}${number.text}`;
    return text && (isPlainNumber(text) || !quoted) ? barePiece(text) : this.expression(node);
  }

  private history(node: NodeOf<"history">): Piece {
    const { parameters, calculatedOnly } = functions.history.get(node.name)!;
    const args = node.args.map(({ text, quoted }, index): Piece => {
      if (quoted) return stringPiece(text);
      if (text === "") return { code: "undefined", value: undefined };
      const needsObject = text.startsWith("{") && parameters[index]!.quoted;
      return (
        this.variable(text) ??
        (needsObject ? { code: `{ macro: ${quote(text)} }`, value: { macro: text } } : barePiece(text))
      );
    });
    return invoke(calculatedOnly ? this.query(node) : this.item(node), methodName(node.name), ...args);
  }

  private item({ query: { host, key } }: NodeOf<"history">): Piece {
    const other = host === this.scope.host && !this.scope.calculated ? undefined : host;
    const { code, valueType } = this.scope.item(key, other);
    return { code, value: new ItemRef(key, valueType, other) };
  }

  private query({ query: { host = ".", key, filter } }: NodeOf<"history">): Piece {
    const fields = Object.entries({
      ...(host !== "*" && { host: stringPiece(host) }),
      ...(filter && { where: this.expression(filter) }),
    });
    const options: Piece = {
      code: `{ ${fields.map(([name, { code }]) => `${name}: ${code}`).join(", ")} }`,
      value: Object.fromEntries(fields.map(([name, { value }]) => [name, value])),
    };
    return invoke(namespace, "foreach", stringPiece(key), ...(fields.length > 0 ? [options] : []));
  }

  private variable(name: string): Piece | undefined {
    const code = this.scope.macro?.(name);
    return code === undefined ? undefined : { code, value: { macro: name } };
  }
}
