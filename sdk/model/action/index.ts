import { z } from "zod";
import type { Condition, SingleCondition } from "./condition";
import { refuseIfAny } from "../../core/refusal";
import type { Shape } from "../../core/shape";
import type { Reference } from "../../core/spec";
import { entries, isBlank, isTree, omit, textOf, type Tree } from "../../core/tree";
import { declare, referencesIn, type Declaration } from "../../declare/declaration";
import { name, set, status, yesNo, type Field } from "../../declare/fields";
import { reflect, shapeOf, withoutDefaults } from "../../declare/reflect";
import { conditionSchemas, describeCondition, type ActionKind, type ConditionSchema } from "./conditions";
import { filterArguments, filterFields, filterProblems, settleFilter, withFilterShape } from "./filter";
import {
  describeOperation,
  onlyOnce,
  operationLists,
  settleOperation,
  stepDuration,
  withoutImplied,
} from "./operations";

/** The lists of operations, and what a report calls an entry of each. */
export const operationNouns = {
  operations: "operation",
  recoveryOperations: "recovery operation",
  updateOperations: "update operation",
};

const listsIn = (body: Tree): [field: string, operations: Tree[]][] =>
  Object.keys(operationNouns).flatMap((field) => (body[field] ? [[field, entries(body[field])]] : []));

export const operationsIn = (body: Tree): Tree[] => listsIn(body).flatMap(([, list]) => list);

/** The one spelling of an action, in which a program's and a server's can be compared. */
export function settleAction<Action extends Tree>(action: Action): Action {
  const lists = listsIn(action).map(([field, list]) => [field, list.map(settleOperation)]);
  return { ...action, ...settleFilter(action, describeCondition), ...Object.fromEntries(lists) };
}

function commonFields<Kind extends ActionKind>(kind: Kind) {
  type Plain = z.input<ConditionSchema<Kind>>;
  const singles = conditionSchemas(kind) as [z.ZodObject];
  const single = z.discriminatedUnion("type", singles) as unknown as Field<Tree, Plain | SingleCondition<Kind>>;
  const compound = z.strictObject({
    /** A condition that is made of others, as `and()`, `or()` and `not()` make one. */
    type: z.literal("FORMULA"),
    /** The conditions that it is made of. */
    conditions: z.array(single),
    /** Their labels joined by `and`, `or`, `not` and parentheses. */
    formula: z.string().min(1),
  });
  const whole = z.discriminatedUnion("type", [...singles, compound]) as unknown as Field<
    Tree,
    Plain | z.input<typeof compound> | Condition<Kind>
  >;
  return {
    /** The name, which no other action of any kind may have. Defaults to the Pulumi name. */
    name: name().optional(),
    /** Whether it runs. */
    status: status().default("ENABLED"),
    /** The events that it acts on: one condition, or several joined by `and`, `or` and `not`. Default: all events. */
    condition: whole.meta({ api: false }).optional(),
    /** Instead of `condition`: a list of conditions, combined as `evaltype` or `formula` says. */
    conditions: set(single).meta({ select: "selectFilter" }).default([]),
    ...filterFields,
  };
}

function problemsIn(action: Tree): string[] {
  const types = operationsIn(action).map(({ type }) => type);
  const isBlankValue = ({ type, operator, value }: Tree): boolean =>
    type === "RECEIVED_VALUE" && value === "" && !/^(NOT_)?EQUAL$/.test(textOf(operator));
  return [
    ...filterProblems(action),
    ...entries(action.conditions)
      .filter(isBlankValue)
      .map((it) => `the condition "${describeCondition(it)}" needs a value.`),
    ...(types.length === 0 ? ["operations must not be empty: an action has to do something."] : []),
    ...onlyOnce
      .filter((type) => types.indexOf(type) !== types.lastIndexOf(type))
      .map((type) => `operations has ${type} twice. Keep one.`),
  ];
}

/** A trigger is on a host or on a template, and its condition does not say which. */
const triggerOwners = (body: Tree): Reference[] =>
  entries(body.conditions).flatMap(({ host }) =>
    host ? ["Host", "Template"].map((kind) => ({ kind, name: textOf(host), field: "conditions", optional: true })) : [],
  );

function declareAction<const Kind extends ActionKind, Own extends z.ZodRawShape>(kind: Kind, noun: string, own: Own) {
  const args = z.strictObject({ ...commonFields(kind), ...own });
  const declared = (): Shape => withFilterShape(shapeOf(reflect(args)), describeCondition);
  return declare({
    kind,
    noun,
    args,
    compile(parsed) {
      const { condition, ...rest } = parsed as Tree;
      const clashing = condition ? ["conditions", "evaltype", "formula"].filter((it) => !isBlank(rest[it])) : [];
      const whole = isTree(condition) && (condition.formula ? omit(condition, "type") : { conditions: [condition] });
      const action: Tree = { ...rest, ...whole };
      refuseIfAny([
        ...clashing.map((field) => `${field} cannot be given beside condition. Remove one or the other.`),
        ...problemsIn(action),
      ]);
      return { name: textOf(action.name), body: settleAction(action) };
    },
    argumentsOf({ body }) {
      const lists = listsIn(body).map(([field, list]) => [field, list.map(withoutImplied)]);
      return withoutDefaults(reflect(args), { ...filterArguments(body), ...Object.fromEntries(lists) }) as Tree;
    },
    references: ({ body }) => [...referencesIn(args, body), ...triggerOwners(body)],
    shape: () => ({
      field(field, body) {
        const shape = declared().field(field, body);
        const noun = operationNouns[field as keyof typeof operationNouns];
        return noun ? { ...shape, noun, key: (it) => describeOperation(it as Tree) } : shape;
      },
    }),
  });
}

const escalating = <List extends z.ZodType, Recovery extends z.ZodType>(list: List, recovery: Recovery) => ({
  /** How long an escalation step lasts, from a minute to a week. */
  escPeriod: stepDuration().default("1h"),
  /** What is done about a problem, step by step. */
  operations: list.meta({ select: "selectOperations" }),
  /** What is done when the problem ends. */
  recoveryOperations: recovery.meta({ select: "selectRecoveryOperations" }),
});

const updating = <List extends z.ZodType>(list: List) => ({
  /** What is done when the problem is acknowledged, commented on or changed in severity. */
  updateOperations: list.meta({ select: "selectUpdateOperations" }),
});

const forNewHosts = {
  /** What is done with the host. */
  operations: operationLists.newHost.meta({ select: "selectOperations" }),
};

export const triggerAction = declareAction("TriggerAction", "trigger action", {
  ...escalating(operationLists.trigger, operationLists.triggerRecovery),
  ...updating(operationLists.triggerUpdate),
  /** Holds the escalation while the problem is suppressed, as by a maintenance. */
  pauseSuppressed: yesNo().default("YES"),
  /** Holds the escalation while the problem is a symptom of another. */
  pauseSymptoms: yesNo().meta({ since: "6.4" }).default("YES"),
  /** Tells the recipients when an escalation is cancelled, as when its trigger is disabled. */
  notifyIfCanceled: yesNo().default("YES"),
});

export const serviceAction = declareAction("ServiceAction", "service action", {
  ...escalating(operationLists.service, operationLists.serviceRecovery),
  ...updating(operationLists.serviceUpdate),
});

export const internalAction = declareAction(
  "InternalAction",
  "internal action",
  escalating(operationLists.internal, operationLists.internalRecovery),
);

export const discoveryAction = declareAction("DiscoveryAction", "discovery action", forNewHosts);
export const autoregistrationAction = declareAction("AutoregistrationAction", "autoregistration action", forNewHosts);

export const actionDeclarations: Declaration<ActionKind>[] = [
  triggerAction,
  discoveryAction,
  autoregistrationAction,
  internalAction,
  serviceAction,
];
