import { z } from "zod";
import { entries, type Tree } from "../../core/tree";
import { name } from "../../declare/fields";
import { link, rawField, tags, technicalName } from "./fields";
import { discoveryRules } from "./discovery";
import { graphs } from "./graph";
import { items } from "./item";
import { macros } from "./macro";
import { triggers } from "./trigger";
import { valueMaps } from "./valueMap";
import { webScenarios } from "./webScenario";

/** The name's field, which an export calls `template` or `host`. */
export const ownName = (field: string): z.ZodOptional<z.ZodString> =>
  technicalName.meta({ exported: { name: field } }).optional();

/** What templates and hosts both have. */
export const contentFields = {
  /** The name shown. Default: the technical name. */
  visibleName: name(128)
    .meta({ exported: { name: "name" } })
    .optional(),
  /** What it is, for people. */
  description: z.string().optional(),
  /** The linked templates. The items of one that is dropped are kept, unless `clearUnlinked` is set. */
  templates: z.array(link("Template")).optional(),
  /** Deletes the items of a template that is dropped from `templates`, with their history. Default: false. */
  clearUnlinked: z.boolean().meta({ option: true }).optional(),
  /** The tags, which problems inherit. */
  tags: tags.optional(),
  /** The user macros, from `macro`. */
  macros: macros.optional(),
  /** The items, from `item`. Removing one deletes its history. */
  items: items.optional(),
  /** The triggers. */
  triggers: triggers.optional(),
  /** The graphs. */
  graphs: graphs.optional(),
  /** The low-level discovery rules, from `discovery`. Removing one deletes what it discovered, with the history. */
  discoveryRules: discoveryRules.optional(),
  /** The web scenarios, from `webScenario`. Removing one deletes its history. */
  httptests: webScenarios.optional(),
  /** The value maps that the items use, from `valueMap`. */
  valuemaps: valueMaps.optional(),
  ...rawField,
};

/** An entry of a body, with the argument that lists it and the rule that it is a prototype of. */
export interface Listed {
  list: string;
  entry: Tree;
  rule?: Tree;
}

/** A body's items, triggers or graphs, and their prototypes. */
export function listed(body: Tree, kind: "item" | "trigger" | "graph"): Listed[] {
  const prototypes = entries(body.discovery_rules).flatMap((rule) =>
    entries(rule[`${kind}_prototypes`]).map((entry) => ({ list: `${kind}Prototypes`, entry, rule })),
  );
  return [...entries(body[`${kind}s`]).map((entry) => ({ list: `${kind}s`, entry })), ...prototypes];
}

/** Everything in a body that has a key. */
export const collectorsIn = (body: Tree): Listed[] => [
  ...listed(body, "item"),
  ...entries(body.discovery_rules).map((entry) => ({ list: "discoveryRules", entry })),
];

export const hostPrototypesIn = (body: Tree): Listed[] =>
  entries(body.discovery_rules).flatMap((rule) =>
    entries(rule.host_prototypes).map((entry) => ({ list: "hostPrototypes", entry, rule })),
  );
