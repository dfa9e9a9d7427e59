import { z } from "zod";
import { refuseIfAny } from "../../core/refusal";
import { textOf, type Tree } from "../../core/tree";
import {
  filterArguments,
  filterFields,
  filterProblems,
  labelField,
  settleFilter,
  withFilterShape,
} from "../action/filter";
import { conditional } from "../../declare/conditional";
import { declare } from "../../declare/declaration";
import { name, ref, scalar, set, status, words } from "../../declare/fields";
import { reflect, shapeOf, withoutDefaults } from "../../declare/reflect";
import { comparisons, distinct, longText, operator, text } from "../../declare/valueFields";

const ofValue = ["OLD_EVENT_TAG_VALUE", "NEW_EVENT_TAG_VALUE"];
const ofPair = { only: { type: ["EVENT_TAG_PAIR"] }, required: true };

const condition = conditional({
  /** What is tested: that an event has a tag, its host's group, that two tags have the same value, or a tag's value. */
  type: words({
    OLD_EVENT_TAG: 0,
    NEW_EVENT_TAG: 1,
    NEW_EVENT_HOST_GROUP: 2,
    EVENT_TAG_PAIR: 3,
    OLD_EVENT_TAG_VALUE: 4,
    NEW_EVENT_TAG_VALUE: 5,
  }),
  /** The tag's name. */
  tag: text().meta({ only: { type: ["OLD_EVENT_TAG", "NEW_EVENT_TAG", ...ofValue] }, required: true }),
  /** How the group or the value is compared; `LIKE` means "contains". */
  operator: operator(...comparisons)
    .default("EQUAL")
    .meta({ only: { type: ["NEW_EVENT_HOST_GROUP", ...ofValue] } }),
  /** The tag's value. Default: empty. */
  value: scalar()
    .default("")
    .meta({ only: { type: ofValue } }),
  /** The host group. */
  group: ref("HostGroup")
    .optional()
    .meta({ api: "groupid", only: { type: ["NEW_EVENT_HOST_GROUP"] }, required: true }),
  /** Of a pair: the old event's tag. */
  oldtag: text().meta(ofPair),
  /** Of a pair: the new event's tag. */
  newtag: text().meta(ofPair),
  ...labelField,
}).refine((it) => !it.group || !it.operator.endsWith("LIKE"), {
  path: ["operator"],
  error: "must be EQUAL or NOT_EQUAL for a group",
});

const describe = (it: Tree): string =>
  [it.type, it.tag, it.operator, it.value, it.group, it.oldtag, it.newtag].map(textOf).filter(Boolean).join(" ");

/** The one spelling of a correlation, in which a program's and a server's can be compared. */
export const settleCorrelation = <Body extends Tree>(body: Body): Body => ({
  ...body,
  ...settleFilter(body, describe),
});

const args = z.strictObject({
  /** The name. Default: the Pulumi name. */
  name: name().optional(),
  /** What makes a new problem and an open one belong together. With no test of the old event, every open problem matches. */
  conditions: set(condition).min(1).meta({ select: "selectFilter" }),
  ...filterFields,
  /** Which of the two is closed. */
  operations: distinct(set(words({ CLOSE_OLD: 0, CLOSE_NEW: 1 })))
    .min(1)
    .meta({ select: "selectOperations", wrap: "type", noun: "operation" }),
  /** Whether it closes problems. */
  status: status().default("ENABLED"),
  /** What it is for. */
  description: longText(),
});

export const correlation = declare({
  kind: "Correlation",
  noun: "correlation",
  args,
  compile(parsed, context) {
    refuseIfAny(filterProblems(parsed));
    return { name: context.name, body: settleCorrelation(parsed) };
  },
  argumentsOf: ({ body }) => withoutDefaults(reflect(args), filterArguments(body)) as Tree,
  shape: () => withFilterShape(shapeOf(reflect(args)), describe),
});
