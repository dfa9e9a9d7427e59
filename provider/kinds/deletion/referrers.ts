import { entries, textOf, type Tree, type Value } from "../../../sdk/core/tree";
import { entityParams, fieldsOf } from "./entities";
import type { Referrer } from "./references";

/** The objects that one field of a list's entries refers to. */
const keysOf = (object: string, list: Value | undefined, field: string): string[] =>
  fieldsOf(list, field).map((id) => `${object}/${id}`);

/** The objects that a list refers to, where a code in each entry says what its `value` is the id of. */
const keysByCode = (objects: Record<string, string>, list: Tree[], code: string): string[] =>
  list.flatMap((it) => (objects[textOf(it[code])] ? [`${objects[textOf(it[code])]}/${textOf(it.value)}`] : []));

const conditionObjects = { 0: "group", 1: "host", 2: "trigger", 13: "template", 27: "service" };

/** Only what some version deletes from an action. For a user, a script, a proxy and the rest, every version refuses. */
export const actions: Referrer = {
  object: "action",
  id: "actionid",
  noun: "action",
  params: () => ({
    output: ["actionid", "name"],
    selectFilter: "extend",
    selectOperations: "extend",
    selectRecoveryOperations: "extend",
    selectUpdateOperations: "extend",
  }),
  targets: (row) => [
    ...keysByCode(conditionObjects, entries((row.filter as Tree).conditions), "conditiontype"),
    ...[row.operations, row.recovery_operations, row.update_operations]
      .flatMap(entries)
      .flatMap((operation) => [
        ...keysOf("host", operation.opcommand_hst, "hostid"),
        ...keysOf("group", operation.opcommand_grp, "groupid"),
        ...keysOf("group", operation.opgroup, "groupid"),
        ...keysOf("template", operation.optemplate, "templateid"),
      ]),
  ],
};

export const maps: Referrer = {
  object: "map",
  id: "sysmapid",
  noun: "map",
  params: () => ({ output: ["sysmapid", "name"], selectSelements: "extend", selectLinks: "extend" }),
  targets: ({ selements, links }) => [
    ...entries(selements).flatMap(({ elements, iconid_off, iconid_on, iconid_disabled, iconid_maintenance }) => [
      ...keysOf("host", elements, "hostid"),
      ...keysOf("group", elements, "groupid"),
      ...keysOf("trigger", elements, "triggerid"),
      ...keysOf("map", elements, "sysmapid"),
      ...[iconid_off, iconid_on, iconid_disabled, iconid_maintenance].map((id) => `image/${textOf(id)}`),
    ]),
    ...entries(links).flatMap(({ linktriggers }) => keysOf("trigger", linktriggers, "triggerid")),
    ...keysOf("item", links, "itemid"),
  ],
};

const widgetFieldObjects = {
  2: "group",
  3: "host",
  4: "item",
  5: "itemprototype",
  6: "graph",
  7: "graphprototype",
  8: "map",
  9: "service",
  10: "sla",
  11: "user",
  12: "action",
  13: "mediatype",
};

function widgetTargets({ pages }: Tree): string[] {
  const fields = entries(pages)
    .flatMap(({ widgets }) => entries(widgets))
    .flatMap((widget) => entries(widget.fields));
  return keysByCode(widgetFieldObjects, fields, "type");
}

export const dashboards: Referrer = {
  object: "dashboard",
  id: "dashboardid",
  noun: "dashboard",
  params: () => ({ output: ["dashboardid", "name"], selectPages: ["widgets"] }),
  targets: widgetTargets,
};

export const templateDashboards: Referrer = {
  object: "templatedashboard",
  id: "dashboardid",
  noun: "template dashboard",
  params: () => ({ output: ["dashboardid", "name", "templateid"], selectPages: ["widgets"] }),
  targets: widgetTargets,
};

export const maintenances: Referrer = {
  object: "maintenance",
  id: "maintenanceid",
  noun: "maintenance",
  params: (api) => ({
    output: ["maintenanceid", "name"],
    selectHosts: ["hostid"],
    [api.supports("templateGroups") ? "selectHostGroups" : "selectGroups"]: ["groupid"],
  }),
  targets: (row) => [
    ...keysOf("host", row.hosts, "hostid"),
    ...keysOf("group", row.hostgroups ?? row.groups, "groupid"),
  ],
};

const itemAxis = "2";

/** The graphs that take the end of an axis from an item. */
export const graphAxes: Referrer = {
  object: "graph",
  id: "graphid",
  noun: "graph",
  // Without `flags`, Zabbix adds a filter on them, which every graph passes.
  where: { filter: { ymin_type: itemAxis, ymax_type: itemAxis, flags: "" }, searchByAny: true, inherited: false },
  params: () => entityParams("graph", { output: ["ymin_itemid", "ymax_itemid"] }),
  targets: (row) => [row.ymin_itemid, row.ymax_itemid].map((id) => `item/${textOf(id)}`),
};

const dependents = (object: "trigger" | "triggerprototype", noun: string, where: Tree): Referrer => ({
  object,
  id: "triggerid",
  noun,
  where,
  params: () => entityParams(object, { selectDependencies: ["triggerid"] }),
  targets: ({ dependencies }) => [
    ...keysOf("trigger", dependencies, "triggerid"),
    ...keysOf("triggerprototype", dependencies, "triggerid"),
  ],
});

export const dependentTriggers = dependents("trigger", "trigger", { dependent: true });
/** `get` cannot select the prototypes that have dependencies. An inherited one shows in what it has discovered. */
export const dependentPrototypes = dependents("triggerprototype", "trigger prototype", { inherited: false });

/** A host's copy of a prototype or of an override cannot link other templates than its original. */
export const linkingPrototypes: Referrer = {
  object: "hostprototype",
  id: "hostid",
  noun: "host prototype",
  where: { inherited: false },
  params: () => entityParams("hostprototype", { selectTemplates: ["templateid"] }),
  targets: ({ templates }) => keysOf("template", templates, "templateid"),
};

export const linkingOverrides: Referrer = {
  object: "discoveryrule",
  id: "itemid",
  noun: "discovery rule",
  where: { inherited: false },
  params: () => entityParams("discoveryrule", { selectOverrides: ["operations"] }),
  targets: ({ overrides }) =>
    entries(overrides)
      .flatMap(({ operations }) => entries(operations))
      .flatMap(({ optemplate }) => keysOf("template", optemplate, "templateid")),
};

const shared = ({ object, id, noun }: Referrer): Referrer => ({
  object,
  id,
  noun,
  params: () => ({ output: [id, "name"], selectUsers: ["userid"], selectUserGroups: ["usrgrpid"] }),
  targets: (row) => [...keysOf("user", row.users, "userid"), ...keysOf("usergroup", row.userGroups, "usrgrpid")],
});

export const sharedMaps = shared(maps);
export const sharedDashboards = shared(dashboards);

export const acknowledgedProblems: Referrer = {
  object: "problem",
  id: "eventid",
  noun: "problem",
  params: () => ({ output: ["eventid", "name"], selectAcknowledges: ["userid"] }),
  targets: ({ acknowledges }) => keysOf("user", acknowledges, "userid"),
};

export const directories: Referrer = {
  object: "userdirectory",
  id: "userdirectoryid",
  noun: "user directory",
  params: () => ({
    output: ["userdirectoryid", "name"],
    selectProvisionGroups: "extend",
    selectProvisionMedia: "extend",
  }),
  targets: ({ provision_groups: groups, provision_media: media }) => [
    ...keysOf("role", groups, "roleid"),
    ...entries(groups).flatMap((mapping) => keysOf("usergroup", mapping.user_groups, "usrgrpid")),
    ...keysOf("mediatype", media, "mediatypeid"),
  ],
};

const serviceLists = ["services.read.list", "services.write.list"];

export const roles: Referrer = {
  object: "role",
  id: "roleid",
  noun: "role",
  params: () => ({ output: ["roleid", "name"], selectRules: serviceLists }),
  targets: ({ rules }) => serviceLists.flatMap((list) => keysOf("service", (rules as Tree)[list], "serviceid")),
};

export const reports: Referrer = {
  object: "report",
  id: "reportid",
  noun: "scheduled report",
  params: () => ({ output: ["reportid", "name", "dashboardid"] }),
  targets: ({ dashboardid }) => [`dashboard/${textOf(dashboardid)}`],
};
