import { autoregistration } from "../model/server/autoregistration";
import { connector } from "../model/server/connector";
import { correlation } from "../model/server/correlation";
import { housekeeping } from "../model/server/housekeeping";
import { maintenance } from "../model/server/maintenance";
import { mediaType } from "../model/server/mediaType";
import { networkDiscovery } from "../model/server/networkDiscovery";
import { proxy, proxyGroup } from "../model/server/proxy";
import { regularExpression } from "../model/server/regularExpression";
import { script } from "../model/server/script";
import { service } from "../model/server/service";
import { serverSettings } from "../model/server/settings";
import { sla } from "../model/server/sla";
import { resourceOf, type ArgsOf } from "./base";

export type MediaTypeArgs = ArgsOf<typeof mediaType>;
/** A way to send messages: email, SMS, a script or a webhook. */
export class MediaType extends resourceOf(mediaType) {}

export type ScriptArgs = ArgsOf<typeof script>;
/** A global script, for actions or for the menu of a host or an event. */
export class Script extends resourceOf(script) {}

export type ConnectorArgs = ArgsOf<typeof connector>;
/** A receiver that Zabbix streams item values or events to. Needs Zabbix 6.4. */
export class Connector extends resourceOf(connector) {}

export type ProxyArgs = ArgsOf<typeof proxy>;
/** A proxy, with its encryption. A host says which proxy monitors it. */
export class Proxy extends resourceOf(proxy) {}

export type ProxyGroupArgs = ArgsOf<typeof proxyGroup>;
/** Proxies that share their hosts and stand in for each other. Needs Zabbix 7.0. */
export class ProxyGroup extends resourceOf(proxyGroup) {}

export type AutoregistrationArgs = ArgsOf<typeof autoregistration>;
/** The encryption that agents may register themselves with. `destroy` leaves it as it is. */
export class Autoregistration extends resourceOf(autoregistration) {}

export type NetworkDiscoveryArgs = ArgsOf<typeof networkDiscovery>;
/** A rule that scans a network for devices. */
export class NetworkDiscovery extends resourceOf(networkDiscovery) {}

export type MaintenanceArgs = ArgsOf<typeof maintenance>;
/** The periods in which hosts are in maintenance. */
export class Maintenance extends resourceOf(maintenance) {}

export type CorrelationArgs = ArgsOf<typeof correlation>;
/** A global rule that closes a problem when a related one occurs. */
export class Correlation extends resourceOf(correlation) {}

export type RegularExpressionArgs = ArgsOf<typeof regularExpression>;
/** A global regular expression, which filters refer to as `@name`. */
export class RegularExpression extends resourceOf(regularExpression) {}

export type ServiceArgs = ArgsOf<typeof service>;
/** A business service. It names its parents, and never its children. */
export class Service extends resourceOf(service) {}

export type SlaArgs = ArgsOf<typeof sla>;
/** A service level agreement on the services that have certain tags. */
export class Sla extends resourceOf(sla) {}

export type SettingsArgs = ArgsOf<typeof serverSettings>;
/** The server's general settings. It owns only the fields that are given, and `destroy` leaves them as they are. */
export class Settings extends resourceOf(serverSettings) {}

export type HousekeepingArgs = ArgsOf<typeof housekeeping>;
/** How long data is kept. It owns only the fields that are given, and `destroy` leaves them as they are. */
export class Housekeeping extends resourceOf(housekeeping) {}
