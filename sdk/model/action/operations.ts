import { z } from "zod";
import type { Opaque } from "../../core/input";
import { entries, isBlank, isTree, omit, textOf, type Tree, type Value } from "../../core/tree";
import { ref, scalar, set, words, yesNo, type Field } from "../../declare/fields";
import { orNamedBy, rules, type Complain, type Setting } from "../monitoring/fields";
import { timeBetween } from "../../declare/valueFields";
import { spelt } from "./conditions";

declare const made: unique symbol;

/** A value made by `operation`: of this type, and with these fields given. */
export interface Operation<Type extends string, Given = never> extends Opaque {
  readonly [made]: { type: Type; given: Given };
}

/** How long an escalation step lasts. */
export const stepDuration = (orZero = false): Field<string, Setting> =>
  orNamedBy("macro", timeBetween("1m", "1w", { orMacro: true, orZero }));

const names = <const Kind extends string>(kind: Kind, api: string, wrap: string) => set(ref(kind)).meta({ api, wrap });

export const escalation = {
  /** The first escalation step at which it runs. */
  escStepFrom: z.int().min(1).max(99_999).default(1),
  /** The last step at which it runs; 0 repeats it until the problem ends. Default: `escStepFrom`. */
  escStepTo: z.int().min(0).max(99_999).optional(),
  /** How long each of these steps lasts; 0 for the action's `escPeriod`. */
  escPeriod: stepDuration(true).default("0"),
};

export const triggerEscalation = {
  ...escalation,
  /** Runs only if the problem is acknowledged by then, or only if it is not. Default: either way. */
  acknowledged: yesNo().optional(),
};

export const ownText = {
  /** The subject. Without it and `message`, the media type's template is used. */
  subject: z.string().max(255).optional(),
  /** The text. Without it and `subject`, the media type's template is used. */
  message: z.string().max(65_535).optional(),
};

export const delivery = {
  /** Sends only by this media type. Default: by all media of each user. */
  mediaType: ref("MediaType").meta({ api: "mediatypeid" }).optional(),
  ...ownText,
};

export const messageFields = {
  /** The user groups to send to. */
  groups: names("UserGroup", "opmessage_grp", "usrgrpid").default([]),
  /** The users to send to. */
  users: names("User", "opmessage_usr", "userid").default([]),
  ...delivery,
};

export const scriptField = {
  /** The global script, whose scope must be action operations. */
  script: ref("Script").meta({ api: "scriptid" }),
};

export const scriptFields = {
  ...scriptField,
  /** Runs it on the event's host. Default: yes, unless there are `hosts` or `hostGroups`. */
  currentHost: yesNo().optional(),
  /** Runs it on these hosts. */
  hosts: names("Host", "opcommand_hst", "hostid").default([]),
  /** Runs it on every host of these groups. */
  hostGroups: names("HostGroup", "opcommand_grp", "groupid").default([]),
};

const someEntries = (list: unknown[]): boolean => list.length > 0;

export const hostFields = {
  /** The host groups. */
  hostGroups: names("HostGroup", "opgroup", "groupid").refine(someEntries, "must not be empty"),
  /** The templates. */
  templates: names("Template", "optemplate", "templateid").refine(someEntries, "must not be empty"),
  /** The host tags. */
  tags: set(
    z.strictObject({
      /** The tag's name. */
      tag: z.string().min(1).max(255),
      /** The tag's value. Default: empty. */
      value: scalar().default(""),
    }),
  )
    .meta({ api: "optag" })
    .refine(someEntries, "must not be empty"),
  /** How the host's inventory is filled. */
  inventoryMode: words({ MANUAL: 0, AUTOMATIC: 1 }),
};

function checkOperation(args: Tree, complain: Complain): void {
  if (args.type === "MESSAGE" && isBlank(args.groups) && isBlank(args.users)) {
    complain("groups", "is required when there are no users: a message needs someone to go to.");
  }
  if (args.currentHost === "NO" && isBlank(args.hosts) && isBlank(args.hostGroups)) {
    complain("currentHost", "must be true when there are no hosts or hostGroups to run the script on.");
  }
  if (args.escStepTo && args.escStepTo < args.escStepFrom!) {
    complain("escStepTo", "must not be less than escStepFrom, unless it is 0 for no end.");
  }
}

function variant<const Type extends string, Fields extends z.ZodRawShape>(
  word: Type,
  code: number,
  fields: Fields,
  since?: string,
) {
  const codes = { [word]: code } as Record<Type, number>;
  return z
    .strictObject({
      /** What is done. */
      type: words(codes).meta({ api: "operationtype", wordsSince: since ? { [word]: since } : undefined }),
      ...fields,
    })
    .check(rules(checkOperation));
}

const message = <Extra extends z.ZodRawShape>(extra: Extra) => variant("MESSAGE", 0, { ...messageFields, ...extra });
const script = <Fields extends z.ZodRawShape>(fields: Fields) => variant("SCRIPT", 1, fields);
const notifyOfRecovery = variant("NOTIFY_ALL_INVOLVED", 11, ownText);
const notifyOfUpdate = variant("NOTIFY_ALL_INVOLVED", 12, delivery);

type OrBuilt<Plain> = Plain extends { type: infer Type extends string } ? Plain | Operation<Type, keyof Plain> : never;

function listOf<const Variants extends [z.ZodObject, ...z.ZodObject[]]>(...variants: Variants) {
  const one = z.discriminatedUnion("type", variants) as unknown as Field<Tree, OrBuilt<z.input<Variants[number]>>>;
  return set(one).default([]);
}

/** A field picked in this way keeps its doc comment. */
const only = <Name extends keyof typeof hostFields>(name: Name) =>
  ({ [name]: hostFields[name] }) as Pick<typeof hostFields, Name>;

/** The operations that each list of each kind of action may have. */
export const operationLists = {
  trigger: listOf(message(triggerEscalation), script({ ...scriptFields, ...triggerEscalation })),
  triggerRecovery: listOf(message({}), script(scriptFields), notifyOfRecovery),
  triggerUpdate: listOf(message({}), script(scriptFields), notifyOfUpdate),
  service: listOf(message(escalation), script({ ...scriptField, ...escalation })),
  serviceRecovery: listOf(message({}), script(scriptField), notifyOfRecovery),
  serviceUpdate: listOf(message({}), script(scriptField), notifyOfUpdate),
  internal: listOf(message(escalation)),
  internalRecovery: listOf(message({}), notifyOfRecovery),
  newHost: listOf(
    message({}),
    script(scriptFields),
    variant("ADD_HOST", 2, {}),
    variant("REMOVE_HOST", 3, {}),
    variant("ADD_TO_GROUPS", 4, only("hostGroups")),
    variant("REMOVE_FROM_GROUPS", 5, only("hostGroups")),
    variant("LINK_TEMPLATES", 6, only("templates")),
    variant("UNLINK_TEMPLATES", 7, only("templates")),
    variant("ENABLE_HOST", 8, {}),
    variant("DISABLE_HOST", 9, {}),
    variant("SET_INVENTORY_MODE", 10, only("inventoryMode")),
    variant("ADD_TAGS", 13, only("tags"), "7.0"),
    variant("REMOVE_TAGS", 14, only("tags"), "7.0"),
  ),
};

/** The types of which Zabbix allows one in an action. */
export const onlyOnce = ["ADD_HOST", "REMOVE_HOST", "ENABLE_HOST", "DISABLE_HOST", "SET_INVENTORY_MODE"];

function sortedSet(list: Value[]): Value[] {
  const byText = new Map(list.map((entry) => [isTree(entry) ? tagText(entry) : textOf(entry), entry]));
  return [...byText.keys()].sort().map((text) => byText.get(text)!);
}

const tagText = ({ tag, value }: Tree): string => (value ? `${textOf(tag)}=${textOf(value)}` : textOf(tag));

/** The one spelling of an operation: its lists sorted, and what follows from other fields filled in. */
export function settleOperation(operation: Tree): Tree {
  const { escStepFrom, subject, message: text, hosts } = operation;
  const settled: Tree = { ...operation };
  for (const [field, value] of Object.entries(operation)) if (Array.isArray(value)) settled[field] = sortedSet(value);
  if (escStepFrom) settled.escStepTo ??= escStepFrom;
  if (hosts) settled.currentHost ??= isBlank(hosts) && isBlank(operation.hostGroups) ? "YES" : "NO";
  return subject === undefined && text === undefined ? settled : { subject: "", message: "", ...settled };
}

/** A settled operation without the fields that settling would give it again. */
export const withoutImplied = (operation: Tree): Tree =>
  ["escStepTo", "currentHost", "subject", "message"].reduce(
    (kept, field) => (settleOperation(omit(kept, field))[field] === kept[field] ? omit(kept, field) : kept),
    operation,
  );

function stepsOf({ escStepFrom: from = 1, escStepTo: to = 1 }: Tree): string {
  if (to === 0) return `from step ${from} on`;
  if (from !== to) return `at steps ${from}-${to}`;
  return from === 1 ? "" : `at step ${from}`;
}

/** An operation in words: what it does, to whom, and when. */
export function describeOperation(operation: Tree): string {
  const { type, currentHost, subject, message: text } = operation;
  const listed = (field: string, prefix = ""): string[] =>
    ((operation[field] ?? []) as string[]).map((name) => prefix + name);
  const targets = [
    ...listed("groups", "group "),
    ...listed("users"),
    ...(currentHost === "YES" ? ["the current host"] : []),
    ...listed("hosts"),
    ...listed("hostGroups", type === "SCRIPT" ? "group " : ""),
    ...listed("templates"),
    ...entries(operation.tags).map(tagText),
  ].join(", ");
  const preposition = targets && { MESSAGE: "to", SCRIPT: "on" }[textOf(type)];
  // A comparison takes an empty text for none, and none means the media type's template.
  const emptiness = subject === "" && text === "" ? "with no text" : "";
  const parts = [spelt(type), operation.script, preposition, targets, operation.inventoryMode, emptiness];
  return [...parts.map(textOf), stepsOf(operation)].filter(Boolean).join(" ");
}
