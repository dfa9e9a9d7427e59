import { z } from "zod";
import { wordOf } from "../../declare/codes";
import { errorHandlerCodes } from "../../catalog/codes";
import { stepTypeCodes, stepTypes, type Parameter, type StepType, type StepTypeName } from "../../catalog/steps";
import type { Opaque } from "../../core/input";
import { suggestion } from "../../core/text";
import { entries, textOf, type Tree } from "../../core/tree";
import { words, type Field } from "../../declare/fields";
import { conditionalEntry, hasWord, rawField, rules, setting, without, type Complain } from "./fields";

const typeOf = (step: Tree): StepType => stepTypes[step.type as StepTypeName];
const givenIn = (step: Tree): string[] => (Array.isArray(step.parameters) ? step.parameters.map(textOf) : []);

/** Each parameter that the step should have, with its value. */
function parametersOf(step: Tree): [Parameter, string][] {
  const { parameters, repeats } = typeOf(step);
  const given = givenIn(step);
  const groups = repeats ? Math.max(1, Math.ceil(given.length / parameters.length)) : 1;
  return Array.from({ length: groups }, () => parameters)
    .flat()
    .map((parameter, index) => [parameter, given[index] ?? parameter.fallback ?? ""]);
}

function checkStep(step: Tree, complain: Complain): void {
  const parameters = parametersOf(step);
  const refuse = (problem: string): void => complain("parameters", `${textOf(step.type)} ${problem}`);
  if (givenIn(step).slice(parameters.length).some(Boolean)) refuse(`takes ${parameters.length || "none"}.`);
  for (const [{ noun, fallback, codes, pattern: form }, value] of parameters) {
    const words = Object.keys(codes ?? {});
    if (codes && !Object.entries(codes).flat().includes(value)) {
      refuse(`takes one of ${words.join(", ")} as its ${noun}.${suggestion(value, words)}`);
    } else if (value === "" && fallback === undefined) refuse(`needs its ${noun}.`);
    else if (form && !form.test(value)) refuse(`takes a number or a macro as its ${noun}.`);
    // Zabbix stores the parameters a line each.
    else if (value.includes("\n") && step.type !== "JAVASCRIPT") refuse(`cannot have a line break in its ${noun}.`);
  }
  if (step.type === "IN_RANGE" && !givenIn(step).some(Boolean)) refuse("needs a minimum or a maximum.");

  const { errorHandler = "ORIGINAL_ERROR" } = step;
  if (typeOf(step).infallible && errorHandler !== "ORIGINAL_ERROR") {
    complain("errorHandler", `${textOf(step.type)} takes no error handler. Remove it.`);
  }
  if (step.type === "CHECK_NOT_SUPPORTED" && step.errorHandler === "ORIGINAL_ERROR") {
    complain("errorHandler", "must be DISCARD_VALUE, CUSTOM_VALUE or CUSTOM_ERROR for CHECK_NOT_SUPPORTED.");
  }
  if (errorHandler === "CUSTOM_ERROR" && !step.errorHandlerParams) complain("errorHandlerParams", "is required.");
}

function complete(step: Tree): void {
  const parameters = parametersOf(step).map(([{ codes }, value]) => codes?.[value] ?? value);
  if (step.type === "CHECK_NOT_SUPPORTED") {
    // That is this step's default, which an export leaves out.
    if (step.error_handler === "DISCARD_VALUE") delete step.error_handler;
    if (!parameters[1]) parameters.pop();
  }
  // Before 7.4 an export holds one empty parameter for none.
  step.parameters = parameters.length > 0 ? parameters : [""];
}

function spellOut(step: Tree): Tree {
  if (!typeOf(step)) return step;
  const parameters = parametersOf(step).map(([{ codes = {}, fallback }, value]) => ({
    fallback,
    value: wordOf(codes, value) ?? value,
  }));
  const needed = typeOf(step).repeats
    ? parameters.length
    : parameters.findLastIndex((it) => it.value !== it.fallback) + 1;
  const values = parameters.slice(0, needed).map(({ value }) => value);
  return without({ ...step, parameters: needed > 0 ? values : undefined }, { error_handler: "ORIGINAL_ERROR" });
}

const wordsSince = Object.fromEntries(
  Object.entries(stepTypes).flatMap(([type, { since }]) => (since ? [[type, since]] : [])),
);

const fields = conditionalEntry({
  /** What the step does. */
  type: words(stepTypeCodes).meta({ wordsSince }),
  /** The step's parameters, in the order of the export format, with words in place of its codes. */
  parameters: z.array(setting).optional(),
  /** What happens when the step fails. Default: the item becomes unsupported; `CHECK_NOT_SUPPORTED` discards the value. */
  errorHandler: words(errorHandlerCodes).optional(),
  /** The value or the message of a custom error handler. */
  errorHandlerParams: setting.optional().meta({ only: [hasWord("errorHandler", ["CUSTOM_VALUE", "CUSTOM_ERROR"])] }),
  ...rawField,
});
export interface StepArgs extends z.input<typeof fields> {}

/** A preprocessing step made by `preprocess`. */
export interface Step extends Opaque {
  readonly type: StepTypeName;
}

export const steps = z.array(fields.check(rules(checkStep)).meta({ exported: { complete, spellOut } })) as Field<
  Tree[],
  (StepArgs | Step)[]
>;

/** Zabbix runs the steps of a lower rank first. */
function rankOf(step: Tree): number {
  if (step.type !== "CHECK_NOT_SUPPORTED") return 2;
  const [, pattern] = givenIn(step);
  return pattern ? 0 : 1;
}

/** Checks the steps of an item or of a discovery rule against each other. */
export function checkSteps(args: Tree, complain: Complain, { isRule = false } = {}): void {
  const list = entries(args.preprocessing);
  const refuse = (problem: string): void => complain("preprocessing", problem);
  for (const step of list) {
    if (isRule && !typeOf(step).inRules) refuse(`a discovery rule cannot have the step ${textOf(step.type)}.`);
  }
  for (const [family, members] of Map.groupBy(list, (step) => typeOf(step).family)) {
    if (family && members.length > 1) refuse(`Zabbix allows only one ${family} step. Remove the others.`);
  }
  // Zabbix would reorder them silently.
  const ranks = list.map(rankOf);
  if (ranks.some((rank, index) => rank < (ranks[index - 1] ?? 0))) {
    refuse("CHECK_NOT_SUPPORTED steps must come first, those with a pattern before the one without.");
  }
}
