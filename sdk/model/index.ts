// The declaration of every kind, and nothing else.
export { host } from "./host";
export { template } from "./template";
export { globalMacro } from "./globalMacro";
export { hostGroup, templateGroup } from "./groups";
