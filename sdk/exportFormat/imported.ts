import { entries, textOf, type Tree } from "../core/tree";
import { atLeast, type Version } from "../core/version";
import { defaultsIn } from "./defaults";
import { isLegacy, outlineOf } from "./legacy";

/** Of the entries of these lists that share this field, an import keeps the last and says nothing. */
const identities = { items: "key", discovery_rules: "key", httptests: "name", dashboards: "name" };

/** Zabbix stores a step's parameters a line each, so one with a line break comes back as two. A script stays whole. */
function withSplitParameters(collector: Tree): Tree {
  const copy = { ...collector };
  copy.item_prototypes &&= entries(copy.item_prototypes).map(withSplitParameters);
  copy.preprocessing &&= entries(copy.preprocessing).map((step) =>
    Array.isArray(step.parameters) && step.type !== "JAVASCRIPT"
      ? { ...step, parameters: step.parameters.flatMap((it) => textOf(it).split(/\r?\n/)) }
      : step,
  );
  return copy;
}

/** What a template's or a host's body should read back as, once a server of this version has imported it. */
export function asImported(body: Tree, server: Version): Tree {
  const result = { ...(isLegacy(body.format) ? outlineOf(body) : body) };
  for (const [list, field] of Object.entries(identities)) {
    result[list] = [...new Map(entries(result[list]).map((entry) => [entry[field], entry])).values()];
  }
  for (const list of ["items", "discovery_rules"]) result[list] = entries(result[list]).map(withSplitParameters);
  if (atLeast(textOf(body.format), "7.0")) return result;
  // The one default that Zabbix does not carry over from an older format.
  const { history } = defaultsIn(server).item as Tree;
  result.discovery_rules = entries(result.discovery_rules).map((rule) => ({
    ...rule,
    item_prototypes: entries(rule.item_prototypes).map((prototype) => ({ history, ...prototype })),
  }));
  return result;
}
