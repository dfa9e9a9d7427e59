/** An expression as Zabbix reads it. Every pair of parentheses that was written is a `group`. */
export type Node =
  | { readonly kind: "number"; readonly text: string }
  | { readonly kind: "string"; readonly text: string }
  | { readonly kind: "macro"; readonly text: string }
  /** `group` or `tag`, in the filter of a query. */
  | { readonly kind: "property"; readonly text: string }
  | { readonly kind: "group"; readonly operand: Node }
  | { readonly kind: "unary"; readonly operator: "-" | "not"; readonly operand: Node }
  | { readonly kind: "binary"; readonly operator: Operator; readonly left: Node; readonly right: Node }
  | { readonly kind: "call"; readonly name: string; readonly args: readonly Node[] }
  | { readonly kind: "history"; readonly name: string; readonly query: Query; readonly args: readonly Argument[] };

export type NodeOf<Kind extends Node["kind"]> = Extract<Node, { kind: Kind }>;

/** The `/host/key?[filter]` of a history function. No host means the own host. */
export interface Query {
  readonly host?: string;
  readonly key: string;
  readonly filter?: Node;
}

/** What follows the query, without its quotes. One that is left out is empty and not quoted. */
export interface Argument {
  readonly text: string;
  readonly quoted: boolean;
}

/** Zabbix's binary operators, from the loosest to the tightest. All group to the left, and `not` binds tighter. */
export const operatorLevels = [["or"], ["and"], ["=", "<>"], ["<=", ">=", "<", ">"], ["+", "-"], ["*", "/"]] as const;
export type Operator = (typeof operatorLevels)[number][number];

export const levelOf = (operator: string): number =>
  operatorLevels.findIndex((level: readonly string[]) => level.includes(operator));

export function childrenOf(node: Node): readonly Node[] {
  if (node.kind === "binary") return [node.left, node.right];
  if (node.kind === "call") return node.args;
  if (node.kind === "history") return node.query.filter ? [node.query.filter] : [];
  return "operand" in node ? [node.operand] : [];
}

/** The node and all below it, in the order of the text. */
export function nodesIn(root: Node): Node[] {
  const found: Node[] = [];
  const waiting = [root];
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    found.push(node);
    waiting.push(...childrenOf(node).toReversed());
  }
  return found;
}
