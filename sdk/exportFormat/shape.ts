import { stepTypes, type StepTypeName } from "../catalog/steps";
import { soundsSecret } from "../core/secrecy";
import { plainShape, type Shape } from "../core/shape";
import { isTree, textOf, type Tree } from "../core/tree";
import { atLeast, oldestVersion, type Version } from "../core/version";
import { defaultsIn, hasTrends, isPolled, type Defaults } from "./defaults";
import { formerKeyField, formerKeyOf } from "./formerKey";
import { outlineFormat } from "./legacy";

interface Entity {
  noun?: string;
  /** The field that names an entry, when the list's order means nothing. */
  key?: string | ((entry: Tree) => string);
  history?: boolean;
  defaults?: Defaults;
  fields?: Record<string, Shape | ((entry: Tree) => Shape | undefined)>;
}

const ignored: Shape = { ...plainShape, ignored: true };
const secret: Shape = { ...plainShape, secrecy: "secret" };
const writeOnly: Shape = { ...plainShape, secrecy: "writeOnly" };
const likelySecret: Shape = { ...plainShape, secrecy: "likely" };
const orElse = (fallback: string): Shape => ({ ...plainShape, fallback });

function stepParameters({ type }: Tree): Shape | undefined {
  // Zabbix 7.0 stores `.5` as `0.5`.
  if (type === "MULTIPLIER" || type === "IN_RANGE") return { ...plainShape, numeric: true };
  // For a step without parameters, an export has one empty parameter before 7.4, and none since.
  return stepTypes[type as StepTypeName]?.parameters.length === 0 ? ignored : undefined;
}

/** The shape of an entity of the export format, or of a list of them. */
export function entity({ noun, key, history, defaults = {}, fields = {} }: Entity): Shape {
  const shapes = new Map<string, NonNullable<Entity["fields"]>[string]>(Object.entries(fields));
  const fallbacks = new Map(Object.entries(defaults).map(([name, fallback]) => [name, orElse(fallback)]));
  const keyOf = typeof key === "string" ? (entry: Tree) => textOf(entry[key]) : key;
  return {
    noun,
    history,
    key: keyOf && ((entry) => (isTree(entry) ? keyOf(entry) : textOf(entry))),
    uuid: (entry) => textOf(entry.uuid),
    formerKey: formerKeyOf,
    field(name, entry) {
      const shape = shapes.get(name);
      return (typeof shape === "function" ? shape(entry) : shape) ?? fallbacks.get(name) ?? plainShape;
    },
  };
}

const ifSecretName = (name: Tree[string]): Shape | undefined => (soundsSecret(name) ? likelySecret : undefined);

/** A list of `{ name, value }`. */
export const pairs = (noun: string, key?: string): Shape =>
  entity({ noun, key, fields: { value: (pair) => ifSecretName(pair.name) } });

function shapesIn(format: Version): { template: Shape; host: Shape } {
  const defaults = defaultsIn(format);
  const named = (noun: string): Shape => entity({ noun, key: "name" });
  const tags = entity({ noun: "tag", key: "tag" });
  const templates = named("linked template");
  const macros = entity({
    noun: "macro",
    key: "macro",
    defaults: defaults.macro,
    fields: { value: (macro) => (macro.type === "SECRET_TEXT" ? writeOnly : ifSecretName(macro.macro)) },
  });
  const interfaces = entity({
    noun: "interface",
    key: (entry) => textOf(entry.interface_ref ?? entry.type ?? defaults.interface.type),
    defaults: defaults.interface,
    fields: {
      details: entity({
        defaults: defaults.snmp,
        fields: { community: secret, authpassphrase: secret, privpassphrase: secret },
      }),
    },
  });
  const triggers = (noun: string): Shape =>
    entity({ noun, key: "name", defaults: defaults.trigger, fields: { tags, dependencies: named("dependency") } });
  const graphItems = entity({
    noun: "item",
    key: ({ item }) => textOf(isTree(item) ? item.key : item),
    defaults: defaults.graphItem,
  });
  const graphs = (noun: string): Shape =>
    entity({ noun, key: "name", defaults: defaults.graph, fields: { graph_items: graphItems } });

  const request = { headers: pairs("header"), query_fields: pairs("query field"), ssl_key_password: secret };
  const parameters = pairs("parameter", "name");
  const collector: Entity["fields"] = {
    ...request,
    tags,
    password: secret,
    snmp_community: secret,
    snmpv3_authpassphrase: secret,
    snmpv3_privpassphrase: secret,
    [formerKeyField]: ignored,
    delay: (item) => (isPolled(item) ? undefined : ignored),
    // Zabbix 6 keeps the timeout of an item whose type has changed to one without.
    timeout: ({ type }) => (atLeast(format, "7.0") || type === "HTTP_AGENT" || type === "SCRIPT" ? undefined : ignored),
    trends: (item) => (hasTrends(item) ? undefined : ignored),
    parameters: ({ type }) => ({ ...parameters, ignored: type !== "SCRIPT" && type !== "BROWSER" }),
    preprocessing: entity({
      noun: "preprocessing step",
      defaults: defaults.step,
      fields: { parameters: stepParameters },
    }),
    triggers: triggers("trigger"),
    trigger_prototypes: triggers("trigger prototype"),
  };
  const items = (noun: string): Shape =>
    entity({ noun, key: "key", history: true, defaults: defaults.item, fields: collector });

  const conditions = (formulaid: Shape): Shape =>
    entity({ noun: "condition", key: "macro", defaults: defaults.condition, fields: { formulaid } });
  // Without a formula, Zabbix hands out the labels itself.
  const [labelled, unlabelled] = [conditions(plainShape), conditions(ignored)];
  const filter = entity({
    defaults: defaults.filter,
    fields: { conditions: ({ evaltype }) => (evaltype === "FORMULA" ? labelled : unlabelled) },
  });
  const operations = entity({
    noun: "operation",
    key: (entry) =>
      `${textOf(entry.operationobject ?? defaults.operation.operationobject)} ${textOf(entry.value)}`.trim(),
    defaults: defaults.operation,
    fields: { tags, templates },
  });
  const hostPrototypes = entity({
    noun: "host prototype",
    key: "host",
    history: true,
    defaults: defaults.hostPrototype,
    fields: {
      name: ({ host }) => orElse(textOf(host)),
      group_links: entity({ noun: "group", key: ({ group }) => textOf(isTree(group) ? group.name : group) }),
      group_prototypes: named("group prototype"),
      templates,
      macros,
      tags,
      interfaces: (prototype) => ({ ...interfaces, ignored: prototype.custom_interfaces !== "YES" }),
    },
  });
  const rules = entity({
    noun: "discovery rule",
    key: "key",
    history: true,
    defaults: defaults.rule,
    fields: {
      ...collector,
      filter,
      lifetime: ({ lifetime_type: type = "DELETE_AFTER" }) => (type === "DELETE_AFTER" ? undefined : ignored),
      item_prototypes: items("item prototype"),
      graph_prototypes: graphs("graph prototype"),
      host_prototypes: hostPrototypes,
      lld_macro_paths: entity({ noun: "macro path", key: "lld_macro" }),
      overrides: entity({ noun: "override", key: "name", defaults: defaults.override, fields: { filter, operations } }),
    },
  });

  const web = { ...request, variables: pairs("variable", "name") };
  // Zabbix 7.0 numbers these, and still reads and keeps the bare names that an older file brings.
  const widgetFields = entity({
    noun: "field",
    key: ({ name }) => textOf(name).replace(/^(itemid|graphid|show)\.\d+$/, "$1"),
    fields: { name: ignored },
  });
  const widgets = entity({
    noun: "widget",
    key: ({ name, type }) => textOf(name) || textOf(type),
    defaults: defaults.widget,
    fields: { fields: widgetFields },
  });
  const pages = entity({ noun: "page", defaults: defaults.page, fields: { widgets } });
  const contents: Entity["fields"] = {
    name: ({ template, host }) => orElse(textOf(template ?? host)),
    groups: named("group"),
    templates,
    tags,
    macros,
    items: items("item"),
    triggers: triggers("trigger"),
    graphs: graphs("graph"),
    discovery_rules: rules,
    httptests: entity({
      noun: "web scenario",
      key: "name",
      history: true,
      defaults: defaults.webScenario,
      fields: {
        ...web,
        tags,
        http_password: secret,
        steps: entity({ noun: "step", history: true, defaults: defaults.webStep, fields: web }),
      },
    }),
    valuemaps: entity({
      noun: "value map",
      key: "name",
      fields: { mappings: entity({ noun: "mapping", defaults: defaults.mapping }) },
    }),
    dashboards: entity({ noun: "dashboard", key: "name", defaults: defaults.dashboard, fields: { pages } }),
  };
  const overrides = entity({
    fields: {
      items: entity({ noun: "inherited item", key: "key" }),
      triggers: entity({ noun: "inherited trigger", key: "name" }),
    },
  });
  return {
    template: entity({ defaults: defaults.template, fields: contents }),
    host: entity({
      defaults: defaults.host,
      fields: { ...contents, interfaces, ipmi_password: secret, tls_psk: secret, overrides },
    }),
  };
}

const outlineFields = [
  "fields",
  "groups",
  "templates",
  "macros",
  "items",
  "triggers",
  "graphs",
  "httptests",
  "discovery_rules",
];
const prototypeLists = ["item_prototypes", "trigger_prototypes", "graph_prototypes", "host_prototypes"];

const outlined = (shape: Shape, [fields = [], ...deeper]: string[][]): Shape => ({
  ...shape,
  field: (name, entry) => (fields.includes(name) ? outlined(shape.field(name, entry), deeper) : ignored),
});

const known = new Map<Version, ReturnType<typeof shapesIn>>();

/** The shape of a template's or a host's body: its entry in an export, with the `format` of that export. */
export function entryShape(body: Tree): Shape {
  const format = textOf(body.format);
  if (format === outlineFormat)
    return outlined(entryShape({ ...body, format: oldestVersion }), [outlineFields, prototypeLists]);
  if (!known.has(format)) known.set(format, shapesIn(format));
  return known.get(format)!["template" in body ? "template" : "host"];
}
