import { preprocess } from "../../../../sdk/model/monitoring/preprocess";
import { stepTypes, type StepTypeName } from "../../../../sdk/catalog/steps";
import { textOf, type Tree } from "../../../../sdk/core/tree";
import { array, call, method, text, textOrNumber, type Code } from "./syntax";

const factories = new Map(Object.keys(preprocess).map((name) => [name.toLowerCase(), name]));
const handlers: Record<string, string> = {
  DISCARD_VALUE: "orDiscard",
  CUSTOM_VALUE: "orValue",
  CUSTOM_ERROR: "orError",
};

/** A preprocessing step as a call of its factory; nothing for one that only a plain object can say. */
export function stepCode(step: Tree, setting: (value: string) => Code): Code | undefined {
  const type = textOf(step.type) as StepTypeName;
  const factory = factories.get(type.replaceAll("_", "").toLowerCase());
  const given = ((step.parameters ?? []) as string[]).map(textOf);
  const takesPair = { CHECK_NOT_SUPPORTED: 0, PROMETHEUS_PATTERN: 1 }[type as string];
  const isHalfPair =
    takesPair !== undefined &&
    given.length > takesPair &&
    (!given[takesPair + 1] || /^(ANY|value)$/.test(given[takesPair]!));
  if (!factory || step.raw || isHalfPair) return undefined;

  const { parameters, repeats } = stepTypes[type];
  const args = given.map((value, index) => {
    const { codes, pattern } = parameters[index % parameters.length]!;
    if (codes) return text(value);
    return pattern && /^-?\d/.test(value) ? textOrNumber(value) : setting(value);
  });
  const groups = Object.values(Object.groupBy(args.keys(), (index) => Math.floor(index / parameters.length))).map(
    (group) =>
      array(
        group!.filter((index) => index % parameters.length < 2 || given[index] !== "UNCHANGED").map((it) => args[it]!),
      ),
  );
  const made = call(`preprocess.${factory}`, ...(repeats ? groups : args));
  const handler = handlers[textOf(step.errorHandler)];
  if (!handler || (type === "CHECK_NOT_SUPPORTED" && handler === "orDiscard")) return made;
  return method(made, handler, ...(handler === "orDiscard" ? [] : [setting(textOf(step.errorHandlerParams))]));
}
