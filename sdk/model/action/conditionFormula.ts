import { Refusal } from "../../core/refusal";
import { quote } from "../../core/text";

/** A formula over labelled conditions, as in `A and not (B or C)`. */
export type Formula = string | { operator: "and" | "or" | "not"; operands: Formula[] };

/** Joins formulas, with no chain inside a chain of its own kind. */
export function joined(operator: "and" | "or", parts: Formula[]): Formula {
  const operands = parts.flatMap((it) => (typeof it !== "string" && it.operator === operator ? it.operands : it));
  return operands.length === 1 ? operands[0]! : { operator, operands };
}

/** Zabbix does not take `not not A`. */
export const negated = (formula: Formula): Formula =>
  typeof formula !== "string" && formula.operator === "not"
    ? formula.operands[0]!
    : { operator: "not", operands: [formula] };

export function parseFormula(text: string): Formula {
  const tokens = [...text.matchAll(/\w+|\S/g)];
  let next = 0;
  const takes = (token: string): boolean => {
    if (tokens[next]?.[0] !== token) return false;
    next++;
    return true;
  };
  const fail = (wanted: string): never => {
    const found = tokens[next] ? `where it has ${quote(tokens[next]![0])}` : "at its end";
    throw new Refusal(`formula needs ${wanted} ${found}. Write it as in "A and not (B or C)".`);
  };
  const chain = (operator: "and" | "or", operand: () => Formula): Formula => {
    const parts = [operand()];
    while (takes(operator)) parts.push(operand());
    return joined(operator, parts);
  };
  const whole = (): Formula => chain("or", () => chain("and", single));
  function single(): Formula {
    if (takes("not")) return negated(single());
    if (takes("(")) {
      const inner = whole();
      return takes(")") ? inner : fail('"and", "or" or ")"');
    }
    const label = tokens[next]?.[0] ?? "";
    if (!/^[A-Z]+$/.test(label)) fail("a label");
    next++;
    return label;
  }
  const formula = whole();
  return next < tokens.length ? fail('"and" or "or"') : formula;
}

export function printFormula(formula: Formula): string {
  if (typeof formula === "string") return formula;
  const operands = formula.operands.map((it) =>
    typeof it === "string" || it.operator === "not" ? printFormula(it) : `(${printFormula(it)})`,
  );
  return formula.operator === "not" ? `not ${operands[0]}` : operands.join(` ${formula.operator} `);
}

export const labelsIn = (formula: Formula): string[] =>
  typeof formula === "string" ? [formula] : formula.operands.flatMap(labelsIn);

export const relabelled = (formula: Formula, label: (old: string) => string): Formula =>
  typeof formula === "string"
    ? label(formula)
    : { ...formula, operands: formula.operands.map((it) => relabelled(it, label)) };

/** The same formula with its operands in the order of their labels, as the order means nothing. */
export function ordered(formula: Formula): Formula {
  if (typeof formula === "string") return formula;
  const rank = (it: Formula): string => [...labelsIn(it).map((label) => label.padStart(3)), printFormula(it)].join();
  return { ...formula, operands: formula.operands.map(ordered).sort((a, b) => (rank(a) < rank(b) ? -1 : 1)) };
}
