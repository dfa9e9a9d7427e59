import * as zabbix from "pulumi-zabbix";
import { item, macro } from "pulumi-zabbix";

const cpuMax = macro("CPU.MAX", 90);
const cpu = item.agent({ key: "system.cpu.util", name: "CPU utilization", valueType: "FLOAT", units: "%" });

const web = new zabbix.Template("Web server", {
  groups: ["Templates/Applications"],
  macros: [cpuMax],
  items: [cpu],
  triggers: [{ name: "CPU is busy", expression: cpu.min("5m").gt(cpuMax), priority: "HIGH" }],
});

new zabbix.Host("web-1", { groups: ["Linux servers"], templates: [web], interfaces: [{ ip: "127.0.0.1" }] });
