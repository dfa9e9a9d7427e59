import { labelAt } from "../../core/text";
import { uuidOf } from "../uuid";
import { entries, isBlank, textOf, type Tree } from "../../core/tree";
import { hasTrends, isPolled } from "../defaults";
import { referencesOfEntry } from "../references";
import { coarsenGrid, widgetBefore62, widgetBefore64, widgetBefore70, widgetBefore72 } from "./dashboards";
import type { Place, Step } from "./step";

/** Newest first. */
export const steps: Step[] = [
  { version: "8.0", previous: "7.4" },
  {
    version: "7.4",
    previous: "7.2",
    rewrite: {
      macro(macro) {
        if ((macro.config as Tree | undefined)?.type === "NOCONF") delete macro.config;
      },
      // No export of 7.4 has confirmed its word for a rule prototype, so any other than the older four is refused.
      operation({ operationobject = "ITEM_PROTOTYPE" }, place) {
        const target = textOf(operationobject);
        if (!/^(ITEM|TRIGGER|GRAPH|HOST)_PROTOTYPE$/.test(target)) place.refuse(`an operation on ${target}`);
      },
      // The order of drawing, which every element has; before, it followed from their order in the list.
      map(map) {
        map.selements = entries(map.selements).toSorted((a, b) => Number(a.zindex ?? 0) - Number(b.zindex ?? 0));
        for (const element of entries(map.selements)) delete element.zindex;
      },
      link(link) {
        spellOutLine(link);
        link.label ??= "";
        link.linktriggers ??= [];
      },
      linkTrigger(entry) {
        spellOutLine(entry);
        entry.trigger = { recovery_expression: "", ...(entry.trigger as Tree) };
      },
    },
  },
  {
    version: "7.2",
    previous: "7.0",
    rewrite: {
      widget: widgetBefore72,
      rule: labelConditions,
      override: labelConditions,
      hostPrototype(prototype, { parents }) {
        if (parents.includes("host")) prototype.inventory_mode ??= "DISABLED";
      },
    },
  },
  {
    version: "7.0",
    previous: "6.4",
    rewrite: {
      host(host) {
        // Before, to name a proxy was to be monitored by it.
        if (host.monitored_by !== "PROXY") delete host.proxy;
      },
      item(item, place) {
        collectorBefore70(item, place);
        if (!hasTrends(item)) item.trends = "0";
      },
      rule(rule, place) {
        collectorBefore70(rule, place);
        labelConditions(rule);
        if (rule.enabled_lifetime_type !== "DISABLE_AFTER") delete rule.enabled_lifetime;
        if (rule.lifetime_type === "DELETE_IMMEDIATELY") Object.assign(rule, { lifetime: "0", lifetime_type: "" });
      },
      step(step, place) {
        if (step.type === "MATCHES_REGEX" && place.parents.at(-1) === "rule")
          place.refuse("preprocessing MATCHES_REGEX");
        if (step.type !== "CHECK_NOT_SUPPORTED") return;
        const [scope = "-1"] = Array.isArray(step.parameters) ? step.parameters : [];
        if (!["-1", ""].includes(textOf(scope))) place.refuse("preprocessing CHECK_NOT_SUPPORTED with a pattern");
        step.parameters = [""];
      },
      override: labelConditions,
      widget: widgetBefore70,
      page: coarsenGrid,
      mediaType(mediaType) {
        if (mediaType.message_format) mediaType.content_type = mediaType.message_format;
        delete mediaType.message_format;
      },
    },
  },
  {
    version: "6.4",
    previous: "6.2",
    rewrite: {
      item: snmpBefore64,
      rule: snmpBefore64,
      widget: widgetBefore64,
      step(step) {
        if (isBlank(step.parameters)) step.parameters = [""];
      },
      mediaType(mediaType) {
        if (mediaType.type !== "SCRIPT" || isBlank(mediaType.parameters)) return;
        mediaType.parameters = entries(mediaType.parameters)
          .toSorted((a, b) => Number(a.sortorder) - Number(b.sortorder))
          .map(({ value }) => textOf(value));
      },
    },
  },
  {
    version: "6.2",
    previous: "6.0",
    rewrite: {
      widget: widgetBefore62,
      root(root) {
        // 6.0 finds the groups of host prototypes only among those that the file lists.
        const linked = [...entries(root.templates), ...entries(root.hosts)]
          .flatMap(({ discovery_rules }) => referencesOfEntry({ name: "", body: { discovery_rules } }))
          .filter(({ kind }) => kind === "HostGroup")
          .map(({ name }) => ({ uuid: uuidOf(name), name }));
        const groups: Tree[] = [...linked, ...entries(root.host_groups), ...entries(root.template_groups)];
        if (groups.length > 0) root.groups = [...new Map(groups.map((group) => [group.name, group])).values()];
        delete root.host_groups;
        delete root.template_groups;
      },
    },
  },
];

const lineCodes: Record<string, string> = { SINGLE_LINE: "0", BOLD_LINE: "2", DOTTED_LINE: "3", DASHED_LINE: "4" };

function spellOutLine(line: Tree): void {
  line.drawtype = lineCodes[textOf(line.drawtype ?? "SINGLE_LINE")] ?? line.drawtype;
  line.color ??= "000000";
}

/** Without a formula the labels mean nothing. Newer versions do without them, late releases of 7.0 included. */
function labelConditions({ filter }: Tree): void {
  const conditions = entries((filter as Tree | undefined)?.conditions);
  if (conditions.every(({ formulaid }) => formulaid) || (filter as Tree).evaltype === "FORMULA") return;
  for (const [index, condition] of conditions.entries()) condition.formulaid = labelAt(index);
}

const typesWithoutTimeout = ["INTERNAL", "IPMI", "CALCULATED", "JMX"];

function collectorBefore70(collector: Tree, place: Place): void {
  const type = textOf(collector.type);
  if (textOf(collector.snmp_oid).startsWith("get[")) place.refuse("snmp_oid get[…]");
  if (["HTTP_AGENT", "SCRIPT", "BROWSER"].includes(type) && collector.timeout) return;
  if (collector.timeout && isPolled(collector) && !typesWithoutTimeout.includes(type)) place.refuse("timeout");
  delete collector.timeout;
}

function snmpBefore64(collector: Tree, place: Place): void {
  if (textOf(collector.snmp_oid).startsWith("walk[")) place.refuse("snmp_oid walk[…]");
}
