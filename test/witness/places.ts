// Where a row of the database stands in the paths of the JSON report. A table that is missing here has no place, so any
// change to it counts as unannounced.
import { flags, isTemplate, itemTypes, type Row, type Snapshot } from "./snapshot.ts";

/** One step of a path. The first has the kind as its field. */
export interface Step {
  field: string;
  /** What the entry is called, before and after the run. Without any, the step is the whole field. */
  keys?: string[];
  /** The row that is this entry, when it is an object with an identity of its own. */
  object?: { table: string; id: string };
}

export interface Place {
  steps: Step[];
  /** How the row comes to stand here, when this is not its own place. */
  via?: "inheritance" | "discovery";
  /** The place is that of a link which brings the row, takes it over, or lets it go. */
  isLink?: boolean;
}

export const shown = ({ steps }: Place): string =>
  steps.map(({ field, keys }) => field + (keys ? `[${keys.join(" => ")}]` : "")).join(".");

type Key = string | ((row: Row, at: Snapshot) => unknown);

const nameIn =
  (table: string, column: string, name = "name"): Key =>
  (row, at) =>
    at.row(table, row[column])?.[name];

const actionKinds = ["TriggerAction", "DiscoveryAction", "AutoregistrationAction", "InternalAction", "ServiceAction"];

/** The tables whose rows are resources: their kind, and the column of their name. */
const resources: Record<string, [kind: string | ((row: Row) => string), name: string]> = {
  hosts: [(host) => (isTemplate(host) ? "Template" : "Host"), "host"],
  hstgrp: [({ type }) => (type === 1 ? "TemplateGroup" : "HostGroup"), "name"],
  actions: [({ eventsource }) => actionKinds[eventsource]!, "name"],
  users: ["User", "username"],
  usrgrp: ["UserGroup", "name"],
  role: ["Role", "name"],
  token: ["ApiToken", "name"],
  userdirectory: ["Saml", "name"],
  media_type: ["MediaType", "name"],
  scripts: ["Script", "name"],
  globalmacro: ["GlobalMacro", "macro"],
  maintenances: ["Maintenance", "name"],
  services: ["Service", "name"],
  regexps: ["RegularExpression", "name"],
  proxy: ["Proxy", "name"],
  dashboard: ["Dashboard", "name"],
  sysmaps: ["Map", "name"],
};

/** The tables whose rows belong to another: the column that says to which, the fields there, and the entry's key. */
type Part = [owner: string, fields?: string | ((row: Row, at: Snapshot) => string), key?: Key];

/** Entries that have an id worth keeping. */
const entries: Record<string, Part> = {
  hostmacro: ["hostid", "macros", "macro"],
  hosts_templates: ["hostid", "templates", nameIn("hosts", "templateid", "host")],
  hosts_groups: ["hostid", "groups", nameIn("hstgrp", "groupid")],
  interface: ["hostid", "interfaces", ({ type }) => ["", "ZABBIX", "SNMP", "IPMI", "JMX"][type]],
  valuemap: ["hostid", "valuemaps", "name"],
  httptest: ["hostid", "httptests", "name"],
  httpstep: ["httptestid", "steps", "no"],
  users_groups: ["userid", "groups", nameIn("usrgrp", "usrgrpid")],
  media: [
    "userid",
    "medias",
    (row, at) => `${at.row("media_type", row.mediatypeid)?.name} ${row.sendto.replaceAll("\n", ",")}`,
  ],
  userdirectory_media: [
    "userdirectoryid",
    "provisionMedia",
    (row, at) => `${at.row("media_type", row.mediatypeid)?.name} ${row.attribute}`,
  ],
};

const operationLists = ["operations", "recoveryOperations", "updateOperations"];
const httpFields = ["headers", "variables", "posts", "query_fields"];

/** Details, which Zabbix may rewrite with their list. */
const details: Record<string, Part> = {
  host_tag: ["hostid", "tags", "tag"],
  host_inventory: ["hostid", "inventory inventory_mode"],
  interface_snmp: ["interfaceid", "details"],
  group_prototype: ["hostid", ({ groupid }) => (groupid ? "group_links" : "group_prototypes")],
  valuemap_mapping: ["valuemapid", "mappings"],
  item_tag: ["itemid", "tags", "tag"],
  item_preproc: ["itemid", "preprocessing"],
  item_parameter: ["itemid", "parameters", "name"],
  item_condition: ["itemid", "filter"],
  lld_macro_path: ["itemid", "lld_macro_paths", "lld_macro"],
  lld_override: ["itemid", "overrides", "name"],
  lld_override_condition: ["lld_overrideid", "filter"],
  lld_override_operation: ["lld_overrideid", "operations"],
  lld_override_opperiod: ["lld_override_operationid"],
  lld_override_opseverity: ["lld_override_operationid"],
  functions: ["triggerid", "expression recovery_expression"],
  trigger_tag: ["triggerid", "tags", "tag"],
  trigger_depends: ["triggerid_down", "dependencies"],
  graphs_items: ["graphid", "graph_items"],
  httptest_tag: ["httptestid", "tags", "tag"],
  httptest_field: ["httptestid", ({ type }) => httpFields[type]!],
  httpstep_field: ["httpstepid", ({ type }) => httpFields[type]!],
  dashboard_page: ["dashboardid", "pages"],
  widget: ["dashboard_pageid"],
  widget_field: ["widgetid"],
  dashboard_user: ["dashboardid", "users"],
  dashboard_usrgrp: ["dashboardid", "userGroups"],
  sysmaps_elements: ["sysmapid", "elements"],
  sysmap_element_trigger: ["selementid"],
  sysmaps_links: ["sysmapid", "links"],
  sysmaps_link_triggers: ["linkid"],
  sysmap_user: ["sysmapid", "users"],
  sysmap_usrgrp: ["sysmapid", "userGroups"],
  rights: ["groupid", "hostGroups templateGroups", nameIn("hstgrp", "id")],
  tag_filter: ["usrgrpid", "tagFilters"],
  role_rule: ["roleid", "ui actions modules api servicesRead servicesWrite type"],
  userdirectory_idpgroup: ["userdirectoryid", "provisionGroups", "name"],
  userdirectory_usrgrp: ["userdirectory_idpgroupid", "userGroups"],
  media_type_param: ["mediatypeid", "parameters", "name"],
  media_type_message: ["mediatypeid", "message_templates"],
  script_param: ["scriptid", "parameters", "name"],
  conditions: ["actionid", "conditions"],
  operations: ["actionid", ({ recovery }) => operationLists[recovery]!],
  opmessage: ["operationid"],
  opmessage_grp: ["operationid"],
  opmessage_usr: ["operationid"],
  opcommand: ["operationid"],
  opcommand_hst: ["operationid"],
  optemplate: ["operationid"],
  maintenances_hosts: ["maintenanceid", "hosts", nameIn("hosts", "hostid", "host")],
  maintenances_groups: ["maintenanceid", "groups", nameIn("hstgrp", "groupid")],
  maintenances_windows: ["maintenanceid", "timeperiods"],
  maintenance_tag: ["maintenanceid", "tags"],
  services_links: ["servicedownid", "parents"],
  service_tag: ["serviceid", "tags"],
  service_problem_tag: ["serviceid", "problemTags"],
  expressions: ["regexpid", "expressions"],
};

/** Tables that only add columns to the row that this column names. */
const extensions: Record<string, string> = {
  item_discovery: "itemid",
  trigger_discovery: "triggerid",
  graph_discovery: "graphid",
  host_discovery: "hostid",
  group_discovery: "groupid",
  interface_discovery: "interfaceid",
  httptestitem: "itemid",
  httpstepitem: "itemid",
  userdirectory_saml: "userdirectoryid",
};

export const isDetail = (table: string): boolean => table in details || table === "timeperiods";

/** For the tables whose rows discovery makes: the table that records it, and its columns for the row and its prototype. */
const discoveries: Record<string, [table: string, own: string, prototype: string]> = {
  items: ["item_discovery", "itemid", "parent_itemid"],
  triggers: ["trigger_discovery", "triggerid", "parent_triggerid"],
  graphs: ["graph_discovery", "graphid", "parent_graphid"],
  hosts: ["host_discovery", "hostid", "parent_hostid"],
  hstgrp: ["group_discovery", "groupid", "parent_group_prototypeid"],
};

/** The row of a template that this one is a copy of. */
export function inheritedFrom(table: string, row: Row, at: Snapshot): Row | undefined {
  if (table !== "httpstep")
    return at.schema[table]!.references.templateid === table ? at.row(table, row.templateid) : undefined;
  const { templateid } = at.row("httptest", row.httptestid)!;
  return at.where(table, "httptestid", templateid).find(({ no }) => no === row.no);
}

/** The rule of an item prototype, or the prototype of a discovered item. */
export const parentOfItem = ({ itemid }: Row, at: Snapshot): Row | undefined =>
  at.row("items", at.where("item_discovery", "itemid", itemid)[0]?.parent_itemid);

function hostIdsOf(table: string, row: Row, at: Snapshot): unknown[] {
  if (table === "triggers") return at.itemsOfTrigger(row).map(({ hostid }) => hostid);
  if (table === "graphs") return at.itemsOfGraph(row).map(({ hostid }) => hostid);
  if (table === "hosts") return [at.row("items", at.row("host_discovery", row.hostid)?.parent_itemid)?.hostid];
  return table === "items" || table === "httptest" ? [row.hostid] : [];
}

const reached = (places: Place[], via: Place["via"]): Place[] =>
  places.map((place) => ({ ...place, via: place.via === "discovery" ? place.via : via }));

/** Finds the places of rows in the two snapshots around one run. */
export class Places {
  readonly #snapshots: Snapshot[];
  readonly #known = new Map<string, Place[]>();

  constructor(before: Snapshot, after: Snapshot) {
    this.#snapshots = [before, after];
  }

  /** A row's own places, and those of everything that it is a copy of. */
  of(table: string, id: unknown): Place[] {
    const name = `${table} ${id}`;
    if (!this.#known.has(name)) {
      const found = this.#versions(table, id).flatMap(([row, at]) => [
        ...this.#own(table, row, at),
        ...this.#origins(table, row, at),
      ]);
      this.#known.set(name, [...new Map(found.map((place) => [JSON.stringify(place), place])).values()]);
    }
    return this.#known.get(name)!;
  }

  #versions(table: string, id: unknown): [Row, Snapshot][] {
    return this.#snapshots.flatMap((at): [Row, Snapshot][] => {
      const row = at.row(table, id);
      return row ? [[row, at]] : [];
    });
  }

  #step(table: string, id: string, field: string, key?: Key): Step {
    const keyOf = ([row, at]: [Row, Snapshot]): string => String(typeof key === "string" ? row[key] : key!(row, at));
    const keys = key && [...new Set(this.#versions(table, id).map(keyOf))];
    return { field, keys: keys || undefined, object: isDetail(table) ? undefined : { table, id } };
  }

  #own(table: string, row: Row, at: Snapshot): Place[] {
    const id = at.idOf(table, row);
    const under = (owners: Place[], field: string, key?: Key): Place[] =>
      owners.map((owner) => ({ ...owner, steps: [...owner.steps, this.#step(table, id, field, key)] }));
    const referredBy = (column: string): Place[] => this.of(at.schema[table]!.references[column]!, row[column]);

    if (table === "items") {
      if (row.type === itemTypes.web)
        return [...this.#ofWebItem(row, at), ...under(referredBy("hostid"), "items", "key_")];
      if (row.flags === flags.prototype)
        return under(this.of("items", parentOfItem(row, at)?.itemid), "item_prototypes", "key_");
      return under(referredBy("hostid"), row.flags === flags.rule ? "discovery_rules" : "items", "key_");
    }
    if (table === "triggers" || table === "graphs") {
      const [items, name] =
        table === "graphs" ? [at.itemsOfGraph(row), "name"] : [at.itemsOfTrigger(row), "description"];
      if (row.flags !== flags.prototype)
        return items.flatMap(({ hostid }) => under(this.of("hosts", hostid), table, name));
      const rules = items.flatMap((item) => this.of("items", parentOfItem(item, at)?.itemid));
      return under(rules, table.replace(/s$/, "_prototypes"), name);
    }
    if (table === "hosts" && row.flags === flags.prototype)
      return under(this.of("items", at.row("host_discovery", id)?.parent_itemid), "host_prototypes", "host");
    if (table === "dashboard" && row.templateid) return under(referredBy("templateid"), "dashboards", "name");
    if (table === "timeperiods") {
      const windows = at.where("maintenances_windows", "timeperiodid", row.timeperiodid);
      return windows.flatMap((window) => this.of("maintenances_windows", window.maintenance_timeperiodid));
    }
    if (table in extensions) return referredBy(extensions[table]!);
    if (table in resources) {
      const [kind, name] = resources[table]!;
      return [{ steps: [this.#step(table, id, typeof kind === "string" ? kind : kind(row), name)] }];
    }

    const [owner, fields, key] = entries[table] ?? details[table] ?? [];
    if (!owner) return [];
    if (!fields) return referredBy(owner);
    const names = typeof fields === "string" ? fields.split(" ") : [fields(row, at)];
    return names.flatMap((field) => under(referredBy(owner), field, key));
  }

  /** An item of a web scenario takes its fields from the scenario and from its step. */
  #ofWebItem({ itemid }: Row, at: Snapshot): Place[] {
    const step = at.row("httpstep", at.where("httpstepitem", "itemid", itemid)[0]?.httpstepid);
    const { httptestid } = step ?? at.where("httptestitem", "itemid", itemid)[0] ?? {};
    return [...this.of("httptest", httptestid), ...this.of("httpstep", step?.httpstepid)];
  }

  #origins(table: string, row: Row, at: Snapshot): Place[] {
    const places: Place[] = [];
    const original = inheritedFrom(table, row, at);
    if (original) {
      places.push(...reached(this.of(table, at.idOf(table, original)), "inheritance"));
      const templates = hostIdsOf(table, original, at);
      const links = hostIdsOf(table, row, at)
        .flatMap((hostid) => at.where("hosts_templates", "hostid", hostid))
        .filter(({ templateid }) => templates.includes(templateid))
        // A link that stays, though its template gets a new name, brings and takes nothing.
        .filter(({ hosttemplateid }) => this.#versions("hosts_templates", hosttemplateid).length === 1);
      const ofLinks = links.flatMap((link) => this.of("hosts_templates", link.hosttemplateid));
      places.push(...reached(ofLinks, "inheritance").map((place) => ({ ...place, isLink: true })));
    }
    if (row.flags === flags.discovered && table in discoveries) {
      const [records, own, prototype] = discoveries[table]!;
      const prototypes = at.schema[records]!.references[prototype]!;
      for (const record of at.where(records, own, row[own]))
        places.push(...reached(this.of(prototypes, record[prototype]), "discovery"));
    }
    if (table === "hostmacro" && at.row("hosts", row.hostid)!.flags === flags.discovered) {
      // A discovered host gets the macros of the host that discovers it.
      const prototype = at.row("hosts", at.row("host_discovery", row.hostid)!.parent_hostid)!;
      const macros = at.where(table, "hostid", hostIdsOf("hosts", prototype, at)[0]);
      const source = macros.find(({ macro }) => macro === row.macro);
      places.push(...reached(this.of(table, source?.hostmacroid), "discovery"));
    }
    if (table === "hosts_groups" && at.row("hosts", row.hostid)!.flags === flags.discovered) {
      const prototypes = at.where("group_prototype", "hostid", at.row("host_discovery", row.hostid)?.parent_hostid);
      places.push(
        ...prototypes.flatMap((it) => reached(this.of("group_prototype", it.group_prototypeid), "discovery")),
      );
    }
    return places;
  }
}

/** Columns that are not spelt as their field, or that another field decides as well. */
const fieldsByColumn: Record<string, string> = {
  "hosts.host": "host template",
  "hosts.vendor_name": "vendor",
  "hosts.vendor_version": "vendor",
  "items.master_itemid": "master_item",
  "items.valuemapid": "valuemap",
  "items.trapper_hosts": "allowed_hosts",
  "items.interfaceid": "interface_ref type",
  "items.evaltype": "filter",
  "items.formula": "filter",
  "triggers.description": "name",
  "triggers.comments": "description",
  "graphs.graphtype": "type",
  "graphs.ymin_type": "ymin_type_1",
  "graphs.ymax_type": "ymax_type_1",
  "graphs.ymin_itemid": "ymin_item_1",
  "graphs.ymax_itemid": "ymax_item_1",
  "httptest.retries": "attempts",
  "httpstep.post_type": "posts",
  "interface.main": "default",
  "users.name": "firstName",
  "users.passwd": "password",
  "users.roleid": "role",
  "media_type.maxattempts": "attempts",
  "actions.evaltype": "evaltype conditions",
  "actions.formula": "formula conditions",
  "scripts.groupid": "hostGroup",
  "scripts.usrgrpid": "userGroup",
  "globalmacro.macro": "name",
  "userdirectory_media.mediatypeid": "type",
};

const hasTrends = ({ value_type }: Row): boolean => value_type === 0 || value_type === 3;

/** Whether the column has lost its meaning, as the trends do when an item's values become text. */
export const isVoided = (table: string, column: string, after: Row): boolean =>
  table === "items" &&
  ((column === "trends" && !hasTrends(after)) || (column === "delay" && after.type === itemTypes.trapper));

/** The fields whose edit may change a column. */
export function fieldsOf(table: string, column: string, before: Row, after: Row): string[] {
  if (table === "items") {
    // A web item's key holds the names of its scenario and its step.
    if (before.type === itemTypes.web && column === "key_") return ["name"];
    if (column === "trends" && hasTrends(before) !== hasTrends(after)) return ["trends", "value_type"];
    if (column === "delay" && before.type !== after.type) return ["delay", "type"];
  }
  return (fieldsByColumn[`${table}.${column}`] ?? column).split(" ");
}
