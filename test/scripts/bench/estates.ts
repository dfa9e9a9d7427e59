import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { vendorFolder } from "../../harness/zabbix.ts";

export interface Size {
  templates: number;
  hosts?: number;
  users?: number;
  actions?: number;
  /** Changes one trigger of one template. */
  edited?: boolean;
}

/** A program. Each template has 20 items and 20 triggers; thresholds and links come from a fixed seed. */
export const estate = ({ templates, hosts = 0, users = 0, actions = 0, edited = false }: Size): string => `
let seed = 7;
const below = (limit) => (seed = (seed * 48271) % 2147483647) % limit;
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

const templates = times(${templates}, (t) => {
  const items = times(20, (i) => zabbix.item.agent({ key: "bench.metric[" + i + "]", name: "Metric " + i, valueType: "FLOAT" }));
  const triggers = items.map((item, i) => ({
    name: "Metric " + i + " is high",
    expression: item.min("5m").gt(below(100)),
    priority: ${edited} && t === 50 && i === 0 ? "DISASTER" : "WARNING",
  }));
  return new zabbix.Template("Bench " + t, { groups: ["Templates/Applications"], items, triggers });
});
times(${hosts}, (h) => new zabbix.Host("bench-" + h, {
  groups: ["Linux servers"], templates: [templates[below(templates.length)]], interfaces: [{ dns: "bench-" + h + ".example" }],
}));
const users = times(${users}, (u) => new zabbix.User("bench-" + u, { role: "User role", groups: ["Guests"], password: "Password-" + below(1e6) }));
times(${actions}, (a) => new zabbix.TriggerAction("Bench " + a, {
  condition: zabbix.condition.template(templates[a % templates.length]).and(zabbix.condition.severity.atLeast("HIGH")),
  operations: [zabbix.operation.message({ users: [users[a % users.length]] })],
}));
`;

/** Every so many of the vendor's files that hold one template and link none, so that the sample has all sizes. */
export function vendorSample(count: number): Map<string, string> {
  const folder = vendorFolder("7.0");
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((file) => file.endsWith(".yaml"));
  const texts = files.toSorted().map((file) => [file, readFileSync(join(folder, file), "utf8")] as const);
  const alone = texts.filter(
    ([, text]) => text.match(/^ +template: /gm)?.length === 1 && !/^ {3,}templates:/m.test(text),
  );
  return new Map(Array.from({ length: count }, (_, index) => alone[Math.floor((index * alone.length) / count)]!));
}

/** As many resources as `specs.json` has texts, each with its text, on a provider that does nothing. */
export const idleProgram = `
import * as pulumi from "@pulumi/pulumi";
import { readFileSync } from "node:fs";
const __provider = "exports.handler = () => ({ create: async () => ({ id: 'id' }), diff: async () => ({ changes: false }) });";
JSON.parse(readFileSync("specs.json", "utf8")).forEach((spec, index) => {
  new pulumi.CustomResource("pulumi-nodejs:dynamic:Resource", "idle-" + index, { spec, __provider });
});
`;
