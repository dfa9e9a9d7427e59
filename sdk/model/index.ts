// The declaration of every kind, and nothing else.
export { host } from "./host";
export { template } from "./template";
export { globalMacro } from "./globalMacro";
export { hostGroup, templateGroup } from "./groups";
export { mediaType } from "./server/mediaType";
export { networkDiscovery } from "./server/networkDiscovery";
export { proxy, proxyGroup } from "./server/proxy";
export { script } from "./server/script";
export { service } from "./server/service";
export { connector } from "./server/connector";
export { housekeeping } from "./server/housekeeping";
export { maintenance } from "./server/maintenance";
export { regularExpression } from "./server/regularExpression";
export { serverSettings } from "./server/settings";
export { sla } from "./server/sla";
export { autoregistrationAction, discoveryAction, internalAction, serviceAction, triggerAction } from "./action";
