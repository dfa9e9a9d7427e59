import { autoregistrationAction, discoveryAction, internalAction, serviceAction, triggerAction } from "../model/action";
import { resourceOf, type ArgsOf } from "./base";

export type TriggerActionArgs = ArgsOf<typeof triggerAction>;
/** What happens when a trigger raises a problem: who is told, what is run, and how it escalates. */
export class TriggerAction extends resourceOf(triggerAction) {}

export type DiscoveryActionArgs = ArgsOf<typeof discoveryAction>;
/** What happens to the hosts that network discovery finds or loses. */
export class DiscoveryAction extends resourceOf(discoveryAction) {}

export type AutoregistrationActionArgs = ArgsOf<typeof autoregistrationAction>;
/** What happens when an active agent registers itself. */
export class AutoregistrationAction extends resourceOf(autoregistrationAction) {}

export type InternalActionArgs = ArgsOf<typeof internalAction>;
/** Who is told when an item, a discovery rule or a trigger stops working. */
export class InternalAction extends resourceOf(internalAction) {}

export type ServiceActionArgs = ArgsOf<typeof serviceAction>;
/** What happens when the status of a service changes. */
export class ServiceAction extends resourceOf(serviceAction) {}
