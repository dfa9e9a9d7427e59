// What a new installation holds, as of 6.0.14 and 7.0.29. An upgrade keeps what the first installation brought.
import { atLeast, type Version } from "../core/version";

// prettier-ignore
const inEvery = [
  "Brevis.one", "Discord", "Email", "Email (HTML)", "Express.ms", "iLert", "iTop", "Jira", "Line",
  "ManageEngine ServiceDesk", "Mattermost", "MS Teams", "Opsgenie", "OTRS CE", "PagerDuty", "Pushover", "Redmine",
  "Rocket.Chat", "ServiceNow", "SIGNL4", "Slack", "SMS", "SolarWinds Service Desk", "SysAid", "Telegram", "TOPdesk",
  "VictorOps", "Zammad", "Zendesk",
] as const;

// prettier-ignore
const before70 = [
  "Github", "GLPi", "Jira ServiceDesk", "Jira with CustomFields", "OTRS",
] as const;

// prettier-ignore
const from70 = [
  "Event-Driven Ansible", "GitHub", "GLPI", "Gmail", "Gmail relay", "IBM Maximo Service Request",
  "Jira Service Management", "MantisBT", "MS Teams Workflow", "Office365", "Office365 relay",
] as const;

export type StockMediaType = (typeof inEvery | typeof before70 | typeof from70)[number];

export function stockMediaTypes(version: Version): StockMediaType[] {
  return [...inEvery, ...(atLeast(version, "7.0") ? from70 : before70)].sort((a, b) => a.localeCompare(b, "en"));
}

export const stockRoles = ["Guest role", "User role", "Admin role", "Super admin role"] as const;
