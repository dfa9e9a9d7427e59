import { globalMacro } from "../model/monitoring/globalMacro";
import { hostGroup, templateGroup } from "../model/monitoring/groups";
import { host } from "../model/monitoring/host";
import { template } from "../model/monitoring/template";
import { resourceOf, type ArgsOf } from "./base";

export type TemplateArgs = ArgsOf<typeof template>;
/** A template, with all that is in it. */
export class Template extends resourceOf(template) {}

export type HostArgs = ArgsOf<typeof host>;
/** A host, with its own items and triggers. Its encryption belongs to `HostEncryption`. */
export class Host extends resourceOf(host) {}

export type TemplateGroupArgs = ArgsOf<typeof templateGroup>;
/** A group of templates. On Zabbix 6.0 it is a host group. */
export class TemplateGroup extends resourceOf(templateGroup) {}

export type HostGroupArgs = ArgsOf<typeof hostGroup>;
/** A group of hosts. */
export class HostGroup extends resourceOf(hostGroup) {}

export type GlobalMacroArgs = ArgsOf<typeof globalMacro>;
/** A macro that every host sees. */
export class GlobalMacro extends resourceOf(globalMacro) {}
