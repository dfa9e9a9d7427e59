// What the witness's programs are made of: each sort of resource and of entry, how one is made, and what may change in it.
// Every name holds a word of its own, such as `item0042`, by which all that refers to it is found.
import type { Json } from "../harness/relay.ts";
import type { Site } from "./program.ts";

export interface Part {
  /** For a resource, its class. */
  kind?: string;
  /** For an entry, the list that holds it. */
  list?: string;
  /** Its arguments, or just a name. */
  make(site: Site): Json;
  /** The parts inside it, and how many of each a new one has. */
  holds?: Record<string, number>;
  /** The values that each field may take. A field may also be left out, unless a new one has it. */
  fields?: (site: Site, entry: Json) => Record<string, Json[]>;
  /** How many of it a list must keep. */
  least?: number;
  /** A program has at most one. */
  isSingle?: boolean;
  /** How much more often than others it is edited. */
  weight?: number;
}

const texts = ["One", "Two\nlines", "Three"];
const severities = ["INFO", "WARNING", "HIGH"];
const disabled = ["DISABLED"];
const keysOf = (items: Json[]): string[] => items.map(({ key }) => key);
const isMaster = ({ key }: Json): boolean => key.startsWith("master");
const masters = ({ items }: Site): string[] => keysOf(items.filter(isMaster));
/** On Zabbix 6.0 a rule cannot depend on an inherited item. */
const ruleMasters = (site: Site): string[] =>
  masters(site.version === "6.0" ? { ...site, items: site.resource.args.items ?? [] } : site);
const measures = ({ items }: Site): Json[] => items.filter((item) => !isMaster(item));
const prototypes = ({ parent }: Site): Json[] => parent.itemPrototypes;
export const isNumeric = ({ valueType }: Json): boolean => valueType !== "TEXT" && valueType !== "CHAR";

const dependentOn = (masterItem: string, path: string): Json => ({
  type: "DEPENDENT",
  masterItem,
  preprocessing: [{ type: "JSONPATH", parameters: [path] }],
});

const itemFields = (site: Site, item: Json): Record<string, Json[]> => ({
  name: ["Level", "Amount"],
  description: texts,
  history: ["7d", "90d", "1d", "0"],
  valueType: ["FLOAT", "CHAR", "TEXT"],
  ...(isNumeric(item) && {
    units: ["B", "%"],
    trends: ["30d", "90d", "0"],
    valuemap: (site.resource.args.valuemaps ?? []).map(({ name }: Json) => name),
  }),
  ...(item.type === "TRAP" && { allowedHosts: ["127.0.0.1"] }),
  ...(item.type === "ZABBIX_PASSIVE" && { delay: ["5m", "1h"] }),
  ...(item.masterItem?.startsWith("master") && { masterItem: masters(site) }),
  ...(item.type !== "DEPENDENT" && { type: ["TRAP", "ZABBIX_PASSIVE"] }),
  status: disabled,
});

/** Every item gets the value 100, so each of these stays true. */
const expressionsOn = (site: Site, items: Json[]): string[] => {
  const test = (item: Json): string => `last(//${item.key})>${site.dice.below(50)}`;
  return [test(site.dice.pick(items)), `${test(site.dice.pick(items))} and ${test(site.dice.pick(measures(site)))}`];
};

const triggers = (list: string, itemsAt: (site: Site) => Json[], suffix: string): Part => ({
  list,
  weight: 4,
  make: (site) => ({
    name: site.word("trigger") + suffix,
    expression: site.dice.pick(expressionsOn(site, itemsAt(site))),
  }),
  holds: { tag: 1 },
  fields(site, trigger) {
    const earlier = site.parent[list].slice(0, site.parent[list].indexOf(trigger));
    return {
      expression: expressionsOn(site, itemsAt(site)),
      priority: severities,
      description: texts,
      opdata: ["{ITEM.LASTVALUE1}"],
      manualClose: [true],
      url: [site.url],
      status: disabled,
      dependencies: earlier.map(({ name }: Json) => [name]),
    };
  },
});

const graphs = (list: string, itemsAt: (site: Site) => Json[], suffix: string): Part => {
  const drawn = (site: Site): string => site.dice.pick(keysOf(itemsAt(site).filter(isNumeric)));
  return {
    list,
    make: (site) => ({ name: site.word("graph") + suffix, graphItems: [drawn(site)] }),
    fields: (site) => ({
      width: [600],
      type: ["STACKED"],
      yaxismax: [200],
      graphItems: [[...new Set([drawn(site), drawn(site)])], [{ item: drawn(site), color: "AA0000" }]],
    }),
  };
};

const ownItems = ({ resource }: Site): Json[] => resource.args.items.filter((item: Json) => !isMaster(item));

const ruleFields = (site: Site, rule: Json): Record<string, Json[]> => ({
  name: ["Things", "Parts"],
  description: texts,
  lifetime: ["3d", "20d"],
  filter: [".", ".+"].map((value) => ({ conditions: [{ macro: "{#NAME}", value }] })),
  lldMacroPaths: [[{ lldMacro: "{#SIZE}", path: "$.size" }]],
  overrides: ["HIGH", "INFO"].map((severity) => [
    { name: "None", operations: [{ operationobject: "TRIGGER_PROTOTYPE", value: "none", severity }] },
  ]),
  ...(rule.masterItem && { masterItem: ruleMasters(site) }),
});

const rule = (source: (site: Site) => Json, holds: Part["holds"]): Part => ({
  list: "discoveryRules",
  weight: 2,
  make: (site) => ({ key: site.word("rule"), name: "Things", ...source(site) }),
  holds,
  fields: ruleFields,
});

const owner = (kind: string, word: string, holds: Part["holds"], more: (site: Site) => Json = () => ({})): Part => ({
  kind,
  weight: 2,
  make: (site) => ({
    name: site.word(word),
    ...(kind === "Host"
      ? { groups: ["Linux servers"], interfaces: [{ ip: "127.0.0.1", port: site.port }] }
      : { groups: ["Templates"] }),
    ...more(site),
  }),
  holds,
  fields: (site) => ({
    description: texts,
    visibleName: [`Shown as ${site.dice.below(1e3)}-${site.dice.below(1e3)}`],
    ...(kind === "Host" && {
      inventory: [{ location: "Riga" }, { location: "Oslo", notes: "Old" }],
      ipmiUsername: ["ipmi"],
    }),
    // A host that is off discovers nothing, and would catch up during a later edit.
    ...(word === "device" && { status: disabled }),
  }),
});

const reference = (list: string, target: string): Part => ({ list, make: (site) => site.another(target, list) });

const monitoring: Record<string, Part> = {
  hostGroup: { kind: "HostGroup", make: (site) => ({ name: site.word("group") }) },
  guest: owner("Template", "guest", { item: 1, trigger: 1 }),
  module: owner("Template", "module", {
    macro: 1,
    master: 1,
    item: 1,
    dependentItem: 1,
    trigger: 1,
    graph: 0,
    rule: 0,
    scenario: 0,
  }),
  application: owner("Template", "application", {
    link: 1,
    tag: 1,
    macro: 1,
    secretMacro: 1,
    valueMap: 1,
    master: 2,
    item: 3,
    dependentItem: 1,
    trigger: 3,
    graph: 1,
    rule: 1,
    dependentRule: 1,
    idleRule: 1,
    scenario: 1,
    templateDashboard: 1,
  }),
  server: owner(
    "Host",
    "server",
    {
      link: 0,
      membership: 1,
      tag: 1,
      macro: 1,
      secretMacro: 1,
      master: 1,
      item: 1,
      dependentItem: 1,
      trigger: 2,
      graph: 1,
      rule: 1,
      dependentRule: 0,
      scenario: 0,
    },
    (site) => ({ templates: [site.dice.pick(site.names("application"))] }),
  ),
  device: owner("Host", "device", {
    membership: 1,
    snmp: 1,
    secretMacro: 1,
    valueMap: 1,
    item: 2,
    trigger: 1,
    scenario: 1,
  }),

  // A template is linked only when it is new, since what it once left behind on a host may no longer fit it.
  link: { list: "templates", weight: 3, make: (site) => site.create("module") },
  membership: reference("groups", "hostGroup"),
  snmp: {
    list: "interfaces",
    isSingle: true,
    make: (site) => ({ ip: "127.0.0.1", port: site.port, details: {} }),
    fields: (site) => ({
      dns: ["localhost"],
      details: [
        {},
        { community: "private" },
        { bulk: false },
        ...(site.version === "6.0" ? [] : [{ maxRepetitions: 60 }]),
      ],
    }),
  },
  tag: {
    list: "tags",
    weight: 3,
    make: (site) => ({ tag: site.word("tag"), value: "a" }),
    fields: () => ({ value: ["a", "b"] }),
  },
  macro: {
    list: "macros",
    weight: 2,
    make: (site) => ({ macro: site.word("MACRO"), value: "1" }),
    fields: () => ({ value: ["1", "2"], description: texts, type: ["SECRET_TEXT"] }),
  },
  secretMacro: {
    list: "macros",
    make: (site) => ({ macro: site.word("HIDDEN"), type: "SECRET_TEXT" }),
    fields: () => ({ description: texts }),
  },
  valueMap: {
    list: "valuemaps",
    make: (site) => ({ name: site.word("map"), mappings: [{ value: "0", newvalue: "Down" }] }),
    fields: () => ({
      mappings: [[{ value: "0", newvalue: "Off" }], ["0", "1"].map((value) => ({ value, newvalue: "Up" }))],
    }),
  },
  master: {
    list: "items",
    weight: 3,
    make: (site) => ({ type: "TRAP", key: site.word("master"), name: "Status", valueType: "TEXT" }),
    fields: () => ({ description: texts, history: ["7d", "0"] }),
  },
  item: {
    list: "items",
    weight: 8,
    make: (site) => ({
      type: site.dice.pick(["TRAP", "TRAP", "ZABBIX_PASSIVE"]),
      key: site.word("item"),
      name: "Level",
    }),
    holds: { tag: 1, step: 1 },
    fields: itemFields,
  },
  dependentItem: {
    list: "items",
    weight: 3,
    make: (site) => ({
      key: site.word("part"),
      name: "Level",
      ...dependentOn(site.dice.pick(masters(site)), "$.value"),
    }),
    holds: { tag: 0 },
    fields: itemFields,
  },
  step: {
    list: "preprocessing",
    make: () => ({ type: "TRIM", parameters: ["x"] }),
    fields: () => ({ parameters: [["x"], ["y"]] }),
  },
  trigger: triggers("triggers", measures, ""),
  graph: graphs("graphs", ownItems, ""),
  rule: rule(() => ({ type: "TRAP" }), {
    itemPrototype: 2,
    dependentPrototype: 1,
    triggerPrototype: 2,
    graphPrototype: 1,
    hostPrototype: 0,
  }),
  dependentRule: rule((site) => dependentOn(site.dice.pick(ruleMasters(site)), "$.rows"), {
    itemPrototype: 1,
    hostPrototype: 1,
  }),
  // Nothing is ever sent to it, so it can be switched off and on without catching up.
  idleRule: {
    list: "discoveryRules",
    make: (site) => ({ type: "ZABBIX_PASSIVE", key: site.word("idle"), name: "Things" }),
    holds: { itemPrototype: 1 },
    fields: (site, entry) => ({ ...ruleFields(site, entry), delay: ["1h", "2h"], status: disabled }),
  },
  itemPrototype: {
    list: "itemPrototypes",
    weight: 5,
    make: (site) => ({ type: "TRAP", key: `${site.word("each")}[{#NAME}]`, name: "Level" }),
    holds: { tag: 1, step: 0 },
    fields: itemFields,
  },
  dependentPrototype: {
    list: "itemPrototypes",
    weight: 2,
    make: (site) => ({
      key: `${site.word("share")}[{#NAME}]`,
      name: "Level",
      ...dependentOn(site.dice.pick(masters(site)), "$.value"),
    }),
    fields: itemFields,
  },
  triggerPrototype: triggers("triggerPrototypes", prototypes, " of {#NAME}"),
  graphPrototype: graphs("graphPrototypes", prototypes, " of {#NAME}"),
  hostPrototype: {
    list: "hostPrototypes",
    weight: 4,
    make: (site) => ({
      name: `${site.word("machine")}-{#HOST}-{#NAME}`,
      groupLinks: ["Discovered hosts"],
      templates: [site.dice.pick(site.names("guest"))],
    }),
    holds: { tag: 1, macro: 1, secretMacro: 0 },
    fields: (site) => ({
      templates: [[], ...site.names("guest").map((name) => [name])],
      groupLinks: [["Discovered hosts"], ["Discovered hosts", "Hypervisors"]],
      inventoryMode: ["MANUAL"],
      status: disabled,
    }),
  },
  scenario: {
    list: "httptests",
    weight: 2,
    make: (site) => ({ name: site.word("scenario") }),
    holds: { request: 2, tag: 1 },
    fields: () => ({
      delay: ["5m"],
      attempts: [2],
      agent: ["Witness"],
      status: disabled,
      headers: [[{ name: "Accept", value: "*/*" }]],
    }),
  },
  request: {
    list: "steps",
    weight: 3,
    least: 1,
    make: (site) => ({ name: site.word("request"), url: site.url }),
    fields: () => ({
      timeout: ["5s"],
      statusCodes: ["200"],
      posts: ["raw"],
      variables: [[{ name: "{a}", value: "b" }]],
    }),
  },
  templateDashboard: {
    list: "dashboards",
    make: (site) => ({
      name: site.word("board"),
      widgets: [{ type: "ITEM_VALUE", item: site.dice.pick(keysOf(ownItems(site))) }],
    }),
    fields: (site) => ({
      displayPeriod: [60],
      widgets: keysOf(ownItems(site)).map((item) => [{ type: "ITEM_VALUE", item }]),
    }),
  },
};

const access: Record<string, Part> = {
  role: {
    kind: "Role",
    make: (site) => ({ name: site.word("role") }),
    fields: () => ({ api: [{ methods: ["host.get"] }], ui: [{ except: ["monitoring.maps"] }] }),
  },
  userGroup: {
    kind: "UserGroup",
    weight: 3,
    make: (site) => ({ name: site.word("team"), ...(site.dice.chance(0.3) && { usersStatus: "DISABLED" }) }),
    holds: { right: 1 },
    fields: () => ({
      debugMode: ["ENABLED"],
      guiAccess: ["INTERNAL"],
      tagFilters: [[{ group: "Linux servers", tag: "team" }]],
    }),
  },
  right: {
    list: "hostGroups",
    make: (site) => ({ group: site.another("hostGroup", "hostGroups"), permission: site.dice.pick(["NONE", "READ"]) }),
    fields: () => ({ permission: ["NONE", "READ", "READ_WRITE"] }),
  },
  mediaType: {
    kind: "MediaType",
    weight: 2,
    make: (site) => ({ name: site.word("channel"), type: "WEBHOOK", script: "return 1;" }),
    holds: { parameter: 2 },
    fields: () => ({
      script: ["return 1;", "return 2;"],
      attempts: [5],
      description: texts,
      status: disabled,
      messageTemplates: [[{ subject: "Hi", message: "There" }]],
    }),
  },
  parameter: {
    list: "parameters",
    make: (site) => ({ name: site.word("parameter"), value: "a" }),
    fields: () => ({ value: ["a", "b"] }),
  },
  user: {
    kind: "User",
    weight: 2,
    make: (site) => ({
      username: site.word("person"),
      password: "first-Passw0rd!",
      role: "User role",
      groups: ["Guests"],
    }),
    holds: { team: 1, media: 2 },
    fields: (site) => ({
      firstName: ["Ann", "Bo"],
      surname: ["Ek"],
      password: ["first-Passw0rd!", "second-Passw0rd!"],
      role: ["User role", ...site.names("role")],
    }),
  },
  team: reference("groups", "userGroup"),
  media: {
    list: "medias",
    weight: 2,
    make: (site) => ({
      type: site.dice.pick(site.names("mediaType")),
      sendto: `room-${site.dice.below(1e3)}-${site.dice.below(1e3)}`,
    }),
    fields: () => ({ active: disabled, period: ["1-5,09:00-18:00"], severity: [["HIGH"]] }),
  },
  action: {
    kind: "TriggerAction",
    weight: 2,
    // No problem has this tag, so nothing is ever sent.
    make: (site) => ({
      name: site.word("action"),
      conditions: [{ type: "TAG", value: "never" }],
      operations: [{ type: "MESSAGE", users: ["Admin"] }],
    }),
    holds: { condition: 1, operation: 1 },
    fields: () => ({
      escPeriod: ["10m"],
      status: disabled,
      pauseSuppressed: [false],
      recoveryOperations: [[{ type: "NOTIFY_ALL_INVOLVED" }]],
    }),
  },
  condition: {
    list: "conditions",
    make: (site) => ({ type: "HOST_GROUP", value: site.another("hostGroup", "conditions") }),
  },
  operation: {
    list: "operations",
    make: (site) => ({ type: "MESSAGE", groups: [site.another("userGroup", "operations")] }),
    fields: (site) => ({ subject: ["Look"], mediaType: site.names("mediaType") }),
  },
  saml: {
    kind: "Saml",
    weight: 2,
    isSingle: true,
    make: (site) => ({
      idpEntityid: "provider",
      spEntityid: "zabbix",
      ssoUrl: site.url,
      usernameAttribute: "login",
      provisionStatus: "ENABLED",
      groupName: "groups",
      disabledUserGroup: "Disabled",
      provisionGroups: [{ name: "staff", role: "User role", userGroups: ["Guests"] }],
    }),
    holds: { provisionedMedia: 2 },
    fields: () => ({ signMessages: [true], spEntityid: ["zabbix", "monitoring"], userLastname: ["surname"] }),
  },
  provisionedMedia: {
    list: "provisionMedia",
    make: (site) => ({ name: site.word("mapping"), type: "Email", attribute: `mail${site.dice.below(1e3)}` }),
    fields: (site) => ({ attribute: [`address${site.dice.below(1e3)}`] }),
  },
};

const others: Record<string, Part> = {
  globalMacro: {
    kind: "GlobalMacro",
    make: (site) => ({
      name: `{$${site.word("GLOBAL")}}`,
      ...site.dice.pick([{ value: "1" }, { type: "SECRET_TEXT" }]),
    }),
    fields: () => ({ description: texts }),
  },
  script: {
    kind: "Script",
    make: (site) => ({ name: site.word("script"), type: "WEBHOOK", command: "return 1;" }),
    holds: { parameter: 1 },
    fields: (site) => ({ command: ["return 1;", "return 2;"], description: texts, hostGroup: site.names("hostGroup") }),
  },
  maintenance: {
    kind: "Maintenance",
    make: (site) => ({
      name: site.word("window"),
      activeSince: "2020-01-01",
      activeTill: "2020-02-01",
      timeperiods: [{ type: "DAILY" }],
      groups: ["Hypervisors"],
    }),
    holds: { membership: 1 },
    fields: () => ({
      description: texts,
      activeTill: ["2020-02-01", "2020-03-01"],
      timeperiods: [[{ type: "DAILY" }], [{ type: "DAILY", every: 2 }]],
      tags: [[{ tag: "a" }]],
    }),
  },
  service: {
    kind: "Service",
    make: (site) => ({ name: site.word("service") }),
    holds: { tag: 1 },
    fields: () => ({ description: texts, weight: [3], algorithm: ["SET_OK"] }),
  },
  regularExpression: {
    kind: "RegularExpression",
    make: (site) => ({ name: site.word("pattern"), expressions: [{ expression: "a" }] }),
    fields: () => ({
      testString: ["a"],
      expressions: [[{ expression: "a" }], [{ expression: "a" }, { expression: "b" }]],
    }),
  },
  dashboard: {
    kind: "Dashboard",
    make: (site) => ({ name: site.word("overview"), widgets: [{ type: "PROBLEMS" }] }),
    fields: (site) => ({
      displayPeriod: [60],
      private: [false],
      userGroups: [[{ group: "Guests", permission: "READ" }]],
      widgets: site.names("hostGroup").map((group) => [{ type: "PROBLEMS", groups: [group] }]),
    }),
  },
  map: {
    kind: "Map",
    make: (site) => ({ name: site.word("plan"), elements: [{ hostGroup: "Hypervisors", x: 10, y: 10 }] }),
    fields: () => ({ width: [900], elements: [10, 50].map((x) => [{ hostGroup: "Hypervisors", x, y: 10 }]) }),
  },
};

export const parts: Record<string, Part> = { ...monitoring, ...access, ...others };

/** The stacks, each with its resources at the start and its share of the edits. An edit runs only its own stack. */
export const stacksOn = (version: string): Record<string, { share: number; holds: Record<string, number> }> => ({
  monitoring: { share: 7, holds: { hostGroup: 2, guest: 2, application: 1, server: 1, device: 1 } },
  access: {
    share: 2,
    holds: {
      hostGroup: 2,
      role: 1,
      userGroup: 3,
      mediaType: 2,
      user: 2,
      action: 1,
      ...(version !== "6.0" && { saml: 1 }),
    },
  },
  others: {
    share: 1,
    holds: {
      hostGroup: 1,
      globalMacro: 2,
      script: 1,
      maintenance: 1,
      service: 1,
      regularExpression: 1,
      dashboard: 1,
      map: 1,
    },
  },
});
