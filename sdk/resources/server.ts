import { mediaType } from "../model/server/mediaType";
import { networkDiscovery } from "../model/server/networkDiscovery";
import { proxy, proxyGroup } from "../model/server/proxy";
import { script } from "../model/server/script";
import { service } from "../model/server/service";
import { resourceOf, type ArgsOf } from "./base";

export type MediaTypeArgs = ArgsOf<typeof mediaType>;
/** A way to send messages: email, SMS, a script or a webhook. */
export class MediaType extends resourceOf(mediaType) {}

export type ScriptArgs = ArgsOf<typeof script>;
/** A global script, for actions or for the menu of a host or an event. */
export class Script extends resourceOf(script) {}

export type ProxyArgs = ArgsOf<typeof proxy>;
/** A proxy, with its encryption. A host says which proxy monitors it. */
export class Proxy extends resourceOf(proxy) {}

export type ProxyGroupArgs = ArgsOf<typeof proxyGroup>;
/** Proxies that share their hosts and stand in for each other. Needs Zabbix 7.0. */
export class ProxyGroup extends resourceOf(proxyGroup) {}

export type NetworkDiscoveryArgs = ArgsOf<typeof networkDiscovery>;
/** A rule that scans a network for devices. */
export class NetworkDiscovery extends resourceOf(networkDiscovery) {}

export type ServiceArgs = ArgsOf<typeof service>;
/** A business service. It names its parents, and never its children. */
export class Service extends resourceOf(service) {}
