import { z } from "zod";
import { severityCodes } from "../../catalog/codes";
import { conditional } from "../../declare/conditional";
import { declare } from "../../declare/declaration";
import { forcible, name, ref, scalar, set, severity, words } from "../../declare/fields";
import { between, distinct, longText, operator, tagTests } from "../../declare/valueFields";

const serviceStatus = () => words({ OK: -1, ...severityCodes });

const tag = z.strictObject({
  /** The tag's name. */
  tag: z.string().min(1).max(255),
  /** The tag's value. Default: empty. */
  value: scalar().default(""),
});

const statusRule = z
  .strictObject({
    /**
     * What is measured against `limitValue`. With `AT_LEAST`, the children that are in `limitStatus` or worse; with
     * `LESS_THAN`, those that are in `limitStatus` or better.
     */
    type: words({
      COUNT_AT_LEAST: 0,
      PERCENT_AT_LEAST: 1,
      COUNT_LESS_THAN: 2,
      PERCENT_LESS_THAN: 3,
      WEIGHT_AT_LEAST: 4,
      WEIGHT_PERCENT_AT_LEAST: 5,
      WEIGHT_LESS_THAN: 6,
      WEIGHT_PERCENT_LESS_THAN: 7,
    }),
    /** The number, weight or percentage of children. */
    limitValue: between(1, 1_000_000),
    /** The status that the children are compared with. */
    limitStatus: serviceStatus(),
    /** The status that the service then gets. */
    newStatus: severity(),
  })
  .refine(({ type, limitValue }) => !type.includes("PERCENT") || limitValue <= 100, {
    path: ["limitValue"],
    error: "must be a percentage from 1 to 100",
  });

const ruleKey = ["type", "limitValue", "limitStatus"];

export const service = declare({
  kind: "Service",
  noun: "service",
  args: conditional({
    /** The name. Zabbix lets services share one, but a program can declare or refer to only a unique one. Default: the Pulumi name. */
    name: name(128).optional(),
    /** The services that it is a part of. A service's children are those that name it here. */
    parents: distinct(set(ref("Service")))
      .default([])
      .meta({ select: "selectParents", wrap: "serviceid", noun: "parent" }),
    /** The problems that affect it: those that pass all these tests. A service with children can have none. */
    problemTags: tagTests(operator("EQUAL", "LIKE"))
      .default([])
      .meta({ select: "selectProblemTags", noun: "problem tag" }),
    /** Its own tags, by which SLAs, actions and roles pick it. */
    tags: distinct(set(tag, "tag"), "tag", "value").default([]).meta({ select: "selectTags", noun: "tag" }),
    /** It takes its children's worst status when one has a problem, when all have, or never. */
    algorithm: words({ SET_OK: 0, MOST_CRITICAL_ALL: 1, MOST_CRITICAL_ONE: 2 }).default("MOST_CRITICAL_ONE"),
    /** Further rules for its status; the worst result wins. */
    statusRules: distinct(set(statusRule, ...ruleKey), ...ruleKey)
      .default([])
      .meta({ select: "selectStatusRules", noun: "status rule" }),
    /** How its parents see its status. */
    propagationRule: words({ AS_IS: 0, INCREASE: 1, DECREASE: 2, IGNORE: 3, FIXED: 4 }).default("AS_IS"),
    /** By how many severities `INCREASE` or `DECREASE` moves the status. */
    propagationValue: between(1, 5)
      .default(1)
      .meta({ only: { propagationRule: ["INCREASE", "DECREASE"] } }),
    /** The status that its parents see. Required with `FIXED`. */
    propagationStatus: serviceStatus()
      .optional()
      .meta({ api: "propagation_value", only: { propagationRule: ["FIXED"] }, required: true }),
    /** Its weight in its parents' status rules. */
    weight: between(0, 1_000_000).default(0),
    /** Its place among its siblings. */
    sortorder: between(0, 999).default(0),
    /** What it is for. */
    description: longText(),
    ...forcible,
  }),
});
