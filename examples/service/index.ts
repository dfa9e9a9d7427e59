import * as pulumi from "@pulumi/pulumi";
import * as zabbix from "pulumi-zabbix";
import { ordersTemplate } from "./template.ts";

const config = new pulumi.Config();

const templates = new zabbix.TemplateGroup("Templates/Orders");
const template = ordersTemplate(templates, {
  interval: config.require("interval"),
  maxErrorPercent: config.requireNumber("maxErrorPercent"),
  token: config.getSecret("token"),
});

const servers = new zabbix.HostGroup("Order servers");
for (const dns of config.requireObject<string[]>("hosts")) {
  new zabbix.Host(dns, {
    groups: [servers],
    templates: [template],
    interfaces: [{ dns }],
    tags: [{ tag: "env", value: pulumi.getStack() }],
  });
}
