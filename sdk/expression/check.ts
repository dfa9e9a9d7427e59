import { functions, signatureOf, type ZabbixFunction } from "../catalog/functions";
import type { Parameter } from "../catalog/parameters";
import { quote, suggestion } from "../core/text";
import { isToken, tokensIn } from "./tokens";
import { childrenOf, nodesIn, type Argument, type Node, type NodeOf } from "./tree";

type Call = NodeOf<"call" | "history">;

/** The catalog's entry for the function that a node calls. */
export const functionOf = (node: Node | undefined): ZabbixFunction | undefined =>
  node && "name" in node ? functions[node.kind].get(node.name) : undefined;

/** All that Zabbix would hold against a tree whose syntax is right. */
export function problemsIn(tree: Node, calculated: boolean): string[] {
  const nodes = nodesIn(tree);
  const parents = new Map(nodes.flatMap((node) => childrenOf(node).map((child) => [child, node] as const)));
  const problems = nodes.flatMap((node) => {
    if (node.kind === "call" || node.kind === "history") return callProblems(node, parents.get(node), calculated);
    const isTriggerValue = node.kind === "macro" && isToken("triggerValue", node.text);
    return isTriggerValue && calculated ? "{TRIGGER.VALUE} is for triggers only." : [];
  });
  if (problems.length === 0 && !calculated && !nodes.some((node) => node.kind === "history")) {
    problems.push("a trigger must read at least one item, as in last(//key).");
  }
  return [...new Set(problems)];
}

function callProblems(node: Call, parent: Node | undefined, calculated: boolean): string[] {
  const entry = functionOf(node);
  if (!entry) return [unknownFunction(node)];
  if (entry.calculatedOnly && !calculated) {
    const ofItem = functions.history.has(node.name) && node.kind === "call";
    return [ofItem ? unknownFunction(node) : `${node.name}() is for calculated items only.`];
  }
  const { parameters } = entry;
  const tooMany = node.args.length > parameters.length && !parameters.at(-1)?.repeated;
  if (tooMany || node.args.length < parameters.filter(({ optional }) => !optional).length) {
    return [`${node.name}() has too ${tooMany ? "many" : "few"} arguments: it is ${signatureOf(node.name, entry)}.`];
  }
  if (node.kind === "call") return valueProblems(node, entry);
  return [
    ...queryProblems(node, entry, calculated),
    ...node.args.flatMap((argument, index) => argumentProblems(node.name, parameters[index]!, argument)),
    ...placeProblems(node, entry, parent),
  ];
}

function unknownFunction({ kind, name }: Call): string {
  const other = functions[kind === "call" ? "history" : "call"].get(name);
  if (!other) return `there is no function ${quote(name)}.${suggestion(name, functions[kind].keys())}`;
  return kind === "call"
    ? `${name}() takes an item first: it is ${signatureOf(name, other)}.`
    : `${name}() takes a value, not an item. Write ${name}(last(/host/key)).`;
}

function argumentProblems(name: string, parameter: Parameter, { text, quoted }: Argument): string[] {
  const { rule, optional } = parameter;
  if (text === "" && !quoted && optional) return [];
  if (quoted && ["period", "nth"].includes(parameter.name) && !hasMacro(text)) {
    return [`the ${parameter.name} of ${name}() must not be in quotes.`];
  }
  // A macro in the time shift does not excuse the time before it.
  const tested = quoted ? text : text.replace(/^([^{:]+):.*/s, "$1:now");
  if (!rule || hasMacro(tested) || rule.accepts(tested)) return [];
  return [`the ${parameter.name} of ${name}() must be ${rule.expected}, not ${quote(text)}.`];
}

const hasMacro = (text: string): boolean => text.includes("{") && tokensIn("argumentMacro", text).length > 0;

function queryProblems({ name, query }: NodeOf<"history">, entry: ZabbixFunction, calculated: boolean): string[] {
  const { host, key, filter } = query;
  if (host?.startsWith("{") && (!calculated || host !== "{HOST.HOST}")) {
    return [`${host} cannot name a host here. Write //key for the own host.`];
  }
  if (!entry.calculatedOnly && (host === "*" || key === "*" || filter)) {
    return [`${name}() reads one item: "*" and filters are for the foreach functions of calculated items.`];
  }
  if (host === "*" && key === "*") return [`${name}() needs a host or a key: they cannot both be "*".`];
  if (!filter || isFilter(filter)) return [];
  return [`the filter of ${name}() must compare group or tag with a string, as in group="Linux" and tag="env:prod".`];
}

function isFilter(node: Node): boolean {
  if (node.kind === "group" || (node.kind === "unary" && node.operator === "not")) return isFilter(node.operand);
  if (node.kind !== "binary") return false;
  if (node.operator === "and" || node.operator === "or") return isFilter(node.left) && isFilter(node.right);
  const left = node.left.kind === "unary" && node.left.operator === "not" ? node.left.operand : node.left;
  const constants = [left, node.right].filter(({ kind }) => kind !== "property");
  const isConstant = ({ kind }: Node): boolean => kind === "string" || kind === "macro";
  return (node.operator === "=" || node.operator === "<>") && constants.length > 0 && constants.every(isConstant);
}

/** A list of results must go straight into a function that makes one value of it. */
function placeProblems(node: Node & Call, { result }: ZabbixFunction, parent: Node | undefined): string[] {
  const { name, args } = parent?.kind === "call" ? parent : { name: "", args: [] };
  if (result === "buckets" && !(name === "histogram_quantile" && args.length === 2 && args[1] === node)) {
    return [`${node.name}() must be the second and last argument of histogram_quantile().`];
  }
  if (result === "list" && !(functionOf(parent)?.aggregates && args[0] === node && (name === "count" || !args[1]))) {
    return [`${node.name}() gives a list: make it the only argument of sum(), avg(), min(), max() or count().`];
  }
  return [];
}

function valueProblems({ name, args }: NodeOf<"call">, { parameters }: ZabbixFunction): string[] {
  const [first, second] = args;
  if (name === "histogram_quantile") {
    const fits = args.length === 2 ? functionOf(second)?.result === "buckets" : args.length >= 5 && args.length % 2;
    return fits
      ? []
      : [`${name}() takes a quantile, then bucket_rate_foreach() or two or more bounds with their rates.`];
  }
  if (name !== "count") return [];
  if (functionOf(first)?.result !== "list") return ["count() takes an item or the list of a foreach function first."];
  const rule = parameters[1]!.rule!;
  const isOperator = !second || (second.kind === "string" && rule.accepts(second.text));
  return isOperator ? [] : [`the operator of count() of a list must be ${rule.expected}, and not a macro.`];
}
