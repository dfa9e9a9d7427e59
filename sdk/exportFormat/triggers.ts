import { itemsIn, parseExpression } from "../expression";
import { unlessRefused } from "../core/refusal";
import { textOf, type Tree } from "../core/tree";

/** The items that a trigger reads, each once. None when it does not parse, which is for the server to judge. */
export function itemsOfTrigger({ expression, recovery_expression: recovery }: Tree): { host?: string; key: string }[] {
  const texts = [expression, recovery].map(textOf).filter(Boolean);
  const items = unlessRefused(() => texts.flatMap((text) => itemsIn(parseExpression(text)))) ?? [];
  return [...new Map(items.map((item) => [`${item.host}/${item.key}`, item])).values()];
}
