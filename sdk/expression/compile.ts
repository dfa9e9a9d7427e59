import { z } from "zod";
import type { Field } from "../declare/fields";
import { Refusal, refuseIfAny } from "../core/refusal";
import { quote } from "../core/text";
import type { Expression } from "./builder";
import { problemsIn } from "./check";
import { draftOf, isBuilt, Settler } from "./draft";
import { Parser, replaceSpans } from "./parser";
import { print } from "./printer";
import { isToken } from "./tokens";
import type { Node } from "./tree";

/** Text, or a builder's value (or its plain copy) with no `Output` left in it. */
export type ExpressionValue = string | Pick<Expression, "draft">;

/** A trigger expression or a formula, as text or from the builder. `compileExpression` checks it. */
export function expression(): Field<ExpressionValue, string | Expression> {
  const message = 'must be an expression: text such as "last(//key)>0", or a value such as item.last().gt(0)';
  return z
    .custom<string | Expression>((value) => typeof value === "string" || isBuilt(value), message)
    .meta({ asText: true });
}

/** Reads and checks a trigger expression, or the formula of a calculated item, in the dialect of Zabbix 7.0. */
export function parseExpression(text: string, { calculated = false } = {}): Node {
  const tree = new Parser(text).whole();
  refuseIfAny(problemsIn(tree, calculated));
  return tree;
}

/** The checked text. A trigger names `host` wherever it reads its own items; a formula leaves them as `//key`. */
export function compileExpression(
  value: ExpressionValue,
  { host, calculated = false }: { host: string; calculated?: boolean },
): string {
  const ownHost = calculated ? "" : host;
  if (!calculated && !isToken("host", host)) throw new Refusal(`${quote(host)} is not a technical name of a host.`);
  if (typeof value === "string") {
    const parser = new Parser(value);
    refuseIfAny(problemsIn(parser.whole(), calculated));
    return replaceSpans(value, parser.missingHosts, () => ownHost);
  }
  const settler = new Settler();
  const tree = settler.node(draftOf(value));
  refuseIfAny([...new Set(settler.problems)]);
  refuseIfAny(problemsIn(tree, calculated));
  return print(tree, ownHost);
}
