import type { z } from "zod";
import type { Fields, Inputs } from "../../core/input";
import type { delivery, hostFields, messageFields, Operation, scriptFields, triggerEscalation } from "./operations";

type ArgsOf<Shape extends z.ZodRawShape> = Fields<z.input<z.ZodObject<Shape>>>;
type MessageArgs = ArgsOf<typeof messageFields & typeof triggerEscalation>;
type ScriptArgs = ArgsOf<typeof scriptFields & typeof triggerEscalation>;
type NotifyArgs = ArgsOf<typeof delivery>;
type HostValues = z.input<z.ZodObject<typeof hostFields>>;

const built = <const Type extends string>(type: Type, fields?: object): Operation<Type> =>
  ({ ...fields, type }) as unknown as Operation<Type>;

const taking =
  <const Type extends string, Field extends keyof HostValues>(type: Type, field: Field) =>
  (value: Inputs<HostValues[Field]>): Operation<Type> =>
    built(type, { [field]: value });

/** What actions do. The result's type says which fields were given, so that it fits only where Zabbix takes them. */
export const operation = {
  /** Sends a message to users and user groups. */
  message: <Given extends keyof MessageArgs>(args: Pick<MessageArgs, Given>): Operation<"MESSAGE", NoInfer<Given>> =>
    built("MESSAGE", args),
  /** Runs a global script. */
  script: <Given extends keyof ScriptArgs>(
    args: Pick<ScriptArgs, Given | "script">,
  ): Operation<"SCRIPT", NoInfer<Given>> => built("SCRIPT", args),
  /** On recovery or update: tells everyone who has had a message about the problem, or has commented on it. */
  notifyAllInvolved: <Given extends keyof NotifyArgs = never>(
    args?: Pick<NotifyArgs, Given>,
  ): Operation<"NOTIFY_ALL_INVOLVED", NoInfer<Given>> => built("NOTIFY_ALL_INVOLVED", args),
  /** Creates the host. */
  addHost: (): Operation<"ADD_HOST"> => built("ADD_HOST"),
  /** Deletes the host, with its history. */
  removeHost: (): Operation<"REMOVE_HOST"> => built("REMOVE_HOST"),
  /** Starts monitoring the host. */
  enableHost: (): Operation<"ENABLE_HOST"> => built("ENABLE_HOST"),
  /** Stops monitoring the host. */
  disableHost: (): Operation<"DISABLE_HOST"> => built("DISABLE_HOST"),
  /** Puts the host in these groups. */
  addToGroups: taking("ADD_TO_GROUPS", "hostGroups"),
  /** Takes the host out of these groups. */
  removeFromGroups: taking("REMOVE_FROM_GROUPS", "hostGroups"),
  /** Links these templates to the host. */
  linkTemplates: taking("LINK_TEMPLATES", "templates"),
  /** Unlinks these templates from the host. */
  unlinkTemplates: taking("UNLINK_TEMPLATES", "templates"),
  /** Gives the host these tags. Needs Zabbix 7.0. */
  addTags: taking("ADD_TAGS", "tags"),
  /** Takes these tags from the host. Needs Zabbix 7.0. */
  removeTags: taking("REMOVE_TAGS", "tags"),
  /** Sets how the host's inventory is filled. */
  setInventoryMode: taking("SET_INVENTORY_MODE", "inventoryMode"),
};
