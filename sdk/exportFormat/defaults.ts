import { textOf, type Tree } from "../core/tree";
import { atLeast, type Version } from "../core/version";
import type { EntityKind } from "./entities";

export type Defaults = Record<string, string>;

/** The format whose defaults the arguments of templates, hosts and media types go by. */
export const argumentFormat: Version = "7.4";

const unpolledTypes = ["TRAP", "SNMP_TRAP", "DEPENDENT", "NESTED"];
const textTypes = ["CHAR", "LOG", "TEXT", "BINARY", "JSON"];

export const isPolled = (item: Tree): boolean => !unpolledTypes.includes(textOf(item.type));
export const hasTrends = (item: Tree): boolean => !textTypes.includes(textOf(item.value_type));

const request: Defaults = { follow_redirects: "YES", retrieve_mode: "BODY" };
const tls: Defaults = { verify_peer: "NO", verify_host: "NO" };

/** What a field is when an export of this format leaves it out. A field that is not listed is empty. */
export function defaultsIn(format: Version) {
  const since = (version: Version, now: string, before: string): string => (atLeast(format, version) ? now : before);
  const collector: Defaults = {
    ...request,
    ...tls,
    type: "ZABBIX_PASSIVE",
    delay: "1m",
    status: "ENABLED",
    allow_traps: "NO",
    authtype: "NONE",
    timeout: since("7.0", "", "3s"),
    status_codes: "200",
    post_type: "RAW",
    request_method: "GET",
    discover: "DISCOVER",
  };
  return {
    template: { wizard_ready: "NO" },
    host: {
      status: "ENABLED",
      monitored_by: "SERVER",
      ipmi_authtype: "DEFAULT",
      ipmi_privilege: "USER",
      inventory_mode: since("7.2", "DISABLED", "MANUAL"),
    },
    interface: { default: "YES", type: "ZABBIX", useip: "YES", ip: "127.0.0.1", port: "10050" },
    snmp: {
      version: "SNMPV2",
      max_repetitions: "10",
      securitylevel: "NOAUTHNOPRIV",
      authprotocol: "MD5",
      privprotocol: "DES",
      bulk: "YES",
      retries: "5",
    },
    macro: { type: "TEXT" },
    item: {
      ...collector,
      history: since("7.0", "31d", "90d"),
      trends: "365d",
      value_type: "UNSIGNED",
      inventory_link: "NONE",
      output_format: "RAW",
    },
    step: { error_handler: "ORIGINAL_ERROR" },
    trigger: {
      recovery_mode: "EXPRESSION",
      correlation_mode: "DISABLED",
      status: "ENABLED",
      discover: "DISCOVER",
      priority: "NOT_CLASSIFIED",
      type: "SINGLE",
      manual_close: "NO",
    },
    graph: {
      width: "900",
      height: "200",
      yaxismin: "0",
      yaxismax: "100",
      show_work_period: "YES",
      show_triggers: "YES",
      type: "NORMAL",
      show_legend: "YES",
      show_3d: "NO",
      percent_left: "0",
      percent_right: "0",
      ymin_type_1: "CALCULATED",
      ymin_item_1: "0",
      ymax_type_1: "CALCULATED",
      ymax_item_1: "0",
      discover: "DISCOVER",
    },
    graphItem: {
      sortorder: "0",
      drawtype: "SINGLE_LINE",
      color: "009600",
      yaxisside: "LEFT",
      calc_fnc: "AVG",
      type: "SIMPLE",
    },
    rule: {
      ...collector,
      lifetime_type: "DELETE_AFTER",
      lifetime: since("7.0", "7d", "30d"),
      enabled_lifetime_type: since("7.0", "DISABLE_IMMEDIATELY", "DISABLE_NEVER"),
      enabled_lifetime: "0",
    },
    filter: { evaltype: "AND_OR" },
    condition: { operator: "MATCHES_REGEX" },
    override: { stop: "NO_STOP" },
    operation: { operationobject: "ITEM_PROTOTYPE", operator: "EQUAL" },
    hostPrototype: { status: "ENABLED", discover: "DISCOVER", inventory_mode: "DISABLED", custom_interfaces: "NO" },
    webScenario: { ...tls, delay: "1m", attempts: "1", agent: "Zabbix", status: "ENABLED", authentication: "NONE" },
    webStep: { ...request, timeout: "15s" },
    dashboard: { display_period: "30", auto_start: since("8.0", "NO", "YES") },
    page: { display_period: "0" },
    widget: { x: "0", y: "0", width: "1", height: "2", hide_header: "NO" },
    mapping: { type: "EQUAL" },
  } satisfies DefaultsByKind;
}

type DefaultsByKind = Partial<Record<EntityKind, Defaults>>;

/** The same, to look up by any kind. */
export const defaultsByKind: (format: Version) => DefaultsByKind = defaultsIn;
