import { z } from "zod";
import type { Fields, Inputs, Opaque } from "../../core/input";
import { entries, omit, type Tree } from "../../core/tree";
import { words, type Condition, type Field } from "../../declare/fields";
import { discoverWord, implies, lacksWord, rules, time, without, type Complain } from "./fields";
import { filter, lldMacro } from "./filter";
import { graphs } from "./graph";
import { hostPrototypes } from "./hostPrototype";
import { items, spellOutCollector } from "./item";
import { overrides } from "./override";
import { checkSource, collector, collectorFields, completeSource, factoriesBy, keyOf, sources } from "./sources";
import type { InputOf, Names, Typed } from "./sources";
import { checkSteps } from "./steps";
import { triggers } from "./trigger";

const { outputFormat: _, ...httpSource } = sources.HTTP_AGENT;
const ruleSources = { ...sources, HTTP_AGENT: httpSource, NESTED: {} };

const macroPath = z.strictObject({
  /** The LLD macro to define, such as `{#NAME}`. */
  lldMacro,
  /** The JSONPath of its value in each discovered row. */
  path: z.string().min(1),
});

const keepsObjects = lacksWord("lifetimeType", "DELETE_IMMEDIATELY", "a lifetimeType that keeps objects");
const hasParent: Condition = {
  text: "a rule with a parentDiscoveryRule",
  holds: ({ parentDiscoveryRule }) => Boolean(parentDiscoveryRule),
};

const ruleFields = {
  ...collectorFields,
  /** Where LLD macros get their values, when the rows do not name them. */
  lldMacroPaths: z.array(macroPath).optional(),
  /** The rows to keep. Default: all. */
  filter: filter.optional(),
  /** The items made for each row. Each key holds an LLD macro. */
  itemPrototypes: items.optional(),
  /** The triggers made for each row. */
  triggerPrototypes: triggers.optional(),
  /** The graphs made for each row. */
  graphPrototypes: graphs.optional(),
  /** The hosts made for each row. */
  hostPrototypes: hostPrototypes.optional(),
  /** Changes to the prototypes for some rows, applied in order. */
  overrides: overrides.optional(),
  /** How long an object that is no longer discovered is kept, with its history. */
  lifetime: time.optional().meta({ only: [implies("lifetimeType", "DELETE_AFTER")] }),
  /** When such an object is deleted. `DELETE_AFTER` goes by `lifetime`. */
  lifetimeType: words({ DELETE_AFTER: 0, DELETE_NEVER: 1, DELETE_IMMEDIATELY: 2 }).optional().meta({ since: "7.0" }),
  /** How long an object that is no longer discovered stays enabled. Default: as `enabledLifetimeType` says. */
  enabledLifetime: time
    .optional()
    .meta({ since: "7.0", only: [keepsObjects, implies("enabledLifetimeType", "DISABLE_AFTER")] }),
  /** When it is disabled. Default: `DISABLE_AFTER` with an `enabledLifetime`, else `DISABLE_NEVER`. */
  enabledLifetimeType: words({ DISABLE_AFTER: 0, DISABLE_NEVER: 1, DISABLE_IMMEDIATELY: 2 })
    .optional()
    .meta({ since: "7.0", only: [keepsObjects] }),
  /** Makes this a prototype of another rule in the same list, which is given or named by its key. */
  parentDiscoveryRule: keyOf.meta({ asText: true, since: "7.4", exported: { wrap: "key" } }).optional(),
  /** For a rule with a `parentDiscoveryRule`: whether discovery creates it, unless an override says otherwise. */
  discover: discoverWord.optional().meta({ since: "7.4", only: [hasParent] }),
};

function checkRule(args: Tree, complain: Complain): void {
  checkSource(args, complain);
  checkSteps(args, complain, { isRule: true });
}

function complete(entry: Tree): void {
  completeSource(entry);
  for (const [index, override] of entries(entry.overrides).entries()) override.step ??= String(index + 1);
  if (entry.lifetime_type === "DELETE_IMMEDIATELY") return;
  if (entry.lifetime_type !== "DELETE_NEVER") entry.lifetime ??= "7d";
  entry.enabled_lifetime_type ??= entry.enabled_lifetime ? "DISABLE_AFTER" : "DISABLE_NEVER";
}

function spellOut(given: Tree): Tree {
  const entry = spellOutCollector(given);
  entry.overrides &&= entries(entry.overrides).map((it, index) => without(it, { step: String(index + 1) }));
  if (entry.lifetime_type === "DELETE_IMMEDIATELY") return omit(entry, "lifetime", "enabled_lifetime_type");
  if (entry.lifetime_type === "DELETE_NEVER") delete entry.lifetime;
  return without(
    { enabled_lifetime_type: "DISABLE_IMMEDIATELY", ...entry },
    { enabled_lifetime_type: "DISABLE_NEVER" },
  );
}

type Shared = InputOf<typeof ruleFields>;
export type DiscoveryRuleArgs = Typed<typeof ruleSources, Shared>;

/** A discovery rule, to list in `discoveryRules`. */
export interface DiscoveryRule extends Opaque {
  readonly type: RuleType;
  readonly key: Inputs<string>;
}

export const discoveryRules = z.array(
  collector(ruleSources, ruleFields, rules(checkRule), { complete, spellOut }),
) as Field<Tree[], (DiscoveryRuleArgs | DiscoveryRule)[]>;

type RuleType = keyof typeof ruleSources;

export interface RuleFactory<Source extends RuleType> {
  (args: Fields<Shared & InputOf<(typeof ruleSources)[Source]>>): DiscoveryRule;
  /** The export format's word for the rules that this makes. */
  readonly type: Source;
}

function factory<Source extends RuleType>(type: Source): RuleFactory<Source> {
  return Object.assign((args: object) => Object.freeze({ ...args, type }), { type }) as unknown as RuleFactory<Source>;
}

type SharedFactories = { readonly [Name in keyof Names]: RuleFactory<Names[Name]> };

/** Low-level discovery rules, by the way in which they collect their rows. */
export const discovery = Object.assign(factoriesBy(factory) as SharedFactories, {
  /** Takes the row of its `parentDiscoveryRule`, or the one that made its host. Needs Zabbix 7.4. */
  nested: factory("NESTED"),
});
