import { inQuotes } from "./tokens";
import { levelOf, type Node, type NodeOf, type Query } from "./tree";

/** Whether `child` must stand in parentheses to be that operand of `parent`. */
export function needsParentheses(parent: NodeOf<"unary" | "binary">, child: Node, side?: "left" | "right"): boolean {
  if (parent.kind === "unary") {
    // Of two unary operators in a row, Zabbix reads only `not -x`.
    return child.kind === "unary" ? parent.operator === "-" || child.operator === "not" : child.kind === "binary";
  }
  return child.kind === "binary" && levelOf(child.operator) < levelOf(parent.operator) + Number(side === "right");
}

/** The text in the dialect of Zabbix 7.0, spaced as the vendor's templates are. `host` stands in for the own host. */
export function print(node: Node, host = ""): string {
  const operand = (parent: NodeOf<"unary" | "binary">, child: Node, side?: "left" | "right"): string =>
    needsParentheses(parent, child, side) ? `(${print(child, host)})` : print(child, host);

  switch (node.kind) {
    case "number":
    case "macro":
    case "property":
      return node.text;
    case "string":
      return inQuotes(node.text);
    case "group":
      return `(${print(node.operand, host)})`;
    case "unary":
      return `${node.operator === "not" ? "not " : "-"}${operand(node, node.operand)}`;
    case "binary": {
      const [left, right] = [operand(node, node.left, "left"), operand(node, node.right, "right")];
      if (node.operator === "and" || node.operator === "or") return `${left} ${node.operator} ${right}`;
      return `${left}${node.operator}${right.startsWith("not ") ? " " : ""}${right}`;
    }
    case "call":
      return `${node.name}(${node.args.map((argument) => print(argument, host)).join(",")})`;
    case "history": {
      const args = node.args.map(({ text, quoted }) => (quoted ? inQuotes(text) : text));
      return `${node.name}(${[printQuery(node.query, host), ...args].join(",")})`;
    }
  }
}

function printQuery({ host, key, filter }: Query, ownHost: string): string {
  return `/${host ?? ownHost}/${key}${filter ? `?[${print(filter)}]` : ""}`;
}
