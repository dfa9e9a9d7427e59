import { readFileSync } from "node:fs";
import { isIP } from "node:net";
import * as zabbix from "pulumi-zabbix";

/** What each value of the column `role` means. The templates come with Zabbix. */
const roles = new Map([
  ["linux", { template: "Linux by Zabbix agent", type: "ZABBIX" as const }],
  ["windows", { template: "Windows by Zabbix agent", type: "ZABBIX" as const }],
  ["network", { template: "Network Generic Device by SNMP", type: "SNMP" as const }],
]);

// No cell of this file holds a comma. For quoted cells, use a parser such as csv-parse.
const [, ...rows] = readFileSync(new URL("hosts.csv", import.meta.url), "utf8")
  .split("\n")
  .filter((line) => line.trim() !== "")
  .map((line) => line.split(",").map((cell) => cell.trim()));

const sites = new Map<string, zabbix.HostGroup>();

for (const row of rows) {
  const [name, address, roleName = "", site, rack] = row;
  const role = roles.get(roleName);
  if (!name || !address || !role || !site) {
    throw new Error(`hosts.csv: "${row}" needs a name, an address, a role (${[...roles.keys()]}) and a site.`);
  }
  const group = sites.get(site) ?? new zabbix.HostGroup(`Sites/${site}`);
  sites.set(site, group);

  new zabbix.Host(name, {
    groups: [group],
    templates: [role.template],
    interfaces: [{ type: role.type, ...(isIP(address) ? { ip: address } : { dns: address }) }],
    tags: [{ tag: "role", value: roleName }],
    inventory: { siteCity: site, siteRack: rack },
  });
}
