import type { Json } from "./relay.ts";
import type { Zabbix } from "./zabbix.ts";

const create = { createMissing: true };
const update = { ...create, updateExisting: true };
const mirror = { ...update, deleteMissing: true };
const contents = ["items", "triggers", "graphs", "discoveryRules", "httptests", "templateDashboards", "valueMaps"];

/** Zabbix's own import of a file's text, with no help from this package. */
export function bareImport(zabbix: Zabbix, format: string, source: string): Promise<Json> {
  const rules = {
    ...(zabbix.version === "6.0" ? { groups: create } : { host_groups: create, template_groups: create }),
    ...Object.fromEntries(["templates", "hosts", "mediaTypes", "maps", "images"].map((rule) => [rule, update])),
    ...Object.fromEntries(contents.map((rule) => [rule, mirror])),
    templateLinkage: { ...create, deleteMissing: true },
  };
  return zabbix.api("configuration.import", { format, source, rules });
}

const orderedLists = ["preprocessing", "parameters", "steps", "pages", "mappings"];

/** Zabbix breaks ties in its lists by id, and ids differ between servers. */
function sorted(key: string, value: Json): Json {
  if (key === "date") return undefined;
  // A group has the UUID of whichever file mentioned it first.
  if (/^(host_|template_)?groups$/.test(key)) value = value.map(({ name }: Json) => ({ name }));
  if (!Array.isArray(value) || orderedLists.includes(key)) return value;
  return value.toSorted((a, b) => (JSON.stringify(a) < JSON.stringify(b) ? -1 : 1));
}

const sections = {
  templates: { api: "template", option: "templates", nameField: "host" },
  hosts: { api: "host", option: "hosts", nameField: "host" },
  media_types: { api: "mediatype", option: "mediaTypes", nameField: "name" },
};

/** The server's own export of these objects. */
export async function exported(zabbix: Zabbix, objects: { section: string; name: string }[]): Promise<Json> {
  const options: Record<string, string[]> = {};
  for (const [section, { api, option, nameField }] of Object.entries(sections)) {
    const names = objects.filter((object) => object.section === section).map(({ name }) => name);
    if (names.length === 0) continue;
    const found = await zabbix.api(`${api}.get`, { output: [`${api}id`], filter: { [nameField]: names } });
    options[option] = found.map((object: Json) => object[`${api}id`]);
  }
  return JSON.parse(await zabbix.api("configuration.export", { format: "json", options }), sorted).zabbix_export;
}

/** What an export of single objects does not show: every group, every host and template, and secret macros. */
export async function census(zabbix: Zabbix): Promise<string[]> {
  const kind = zabbix.version === "6.0" ? "" : "type,";
  const rows = await zabbix.sql(`
    SELECT concat_ws(' ', 'group', ${kind} name) FROM hstgrp
    UNION SELECT concat_ws(' ', 'host', host, uuid) FROM hosts WHERE flags = 0
    UNION SELECT concat_ws(' ', 'macro', host, macro, value) FROM hostmacro JOIN hosts USING (hostid) WHERE type = 1`);
  return rows.split("\n").sort();
}

/** Leaves the server without hosts, templates and media types, and without the actions that refer to them. */
export async function removeStock(zabbix: Zabbix): Promise<void> {
  const queries = {
    action: "SELECT actionid FROM actions",
    host: "SELECT hostid FROM hosts WHERE status < 2 AND flags = 0",
    template: "SELECT hostid FROM hosts WHERE status = 3",
    mediatype: "SELECT mediatypeid FROM media_type",
  };
  for (const [object, query] of Object.entries(queries)) {
    await zabbix.api(`${object}.delete`, (await zabbix.sql(query)).split("\n"));
  }
}
