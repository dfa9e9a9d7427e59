import { parseFormula, type Formula } from "../../../../sdk/model/action/conditionFormula";
import { conditionTypes, operators, type ConditionRow, type Operator } from "../../../../sdk/model/action/conditions";
import { operation } from "../../../../sdk/model/action/operation";
import { fieldsOf, type Reflected } from "../../../../sdk/declare/reflect";
import { camelCase, labelAt } from "../../../../sdk/core/text";
import { entries, isTree, omit, textOf, type Tree, type Value } from "../../../../sdk/core/tree";
import { call, method, type Code } from "./syntax";
import { ValueCoder, type Place } from "./values";

const factoryOf = ({ type }: Tree): string => camelCase(textOf(type).toLowerCase());

/** The operations whose factory takes options; the others take their one field. */
const withOptions: string[] = ["message", "script", "notifyAllInvolved"] satisfies (keyof typeof operation)[];

/** Writes an action with `condition` and `operation`. */
export class ActionCoder extends ValueCoder {
  override contents(schema: Reflected, args: Tree, ...implied: string[]): Code {
    const conditions = entries(args.conditions);
    const isAlone = conditions.length === 1 && !args.formula && !args.evaltype;
    if (!args.formula && !isAlone) return super.contents(schema, args, ...implied);
    const whole = { conditions, formula: args.formula ?? "A" };
    return super.contents(schema, { condition: whole, ...omit(args, "conditions", "formula") }, ...implied);
  }

  #condition(schema: Reflected, holder: Tree): Code {
    const row: ConditionRow = conditionTypes[holder.type as keyof typeof conditionTypes];
    const given = Object.keys(row.fields).filter((field) => holder[field] !== undefined);
    const args = given.map((field) =>
      this.value(holder[field]!, { schema: fieldsOf(schema, holder)[field]!, field, holder }),
    );
    const operator = (holder.operator ?? "EQUAL") as Operator;
    return call(`condition.${factoryOf(holder)}${operator === "EQUAL" ? "" : `.${operators[operator][1]}`}`, ...args);
  }

  protected override special(value: Value, { schema, field }: Place): Code | undefined {
    if (!isTree(value)) return undefined;
    if (field === "conditions") return this.#condition(schema, value);
    if (field === "condition") {
      const labelled = new Map(entries(value.conditions).map((it, index) => [it.formulaid ?? labelAt(index), it]));
      const codeOf = (formula: Formula): Code => {
        if (typeof formula === "string") return this.#condition(schema, labelled.get(formula)!);
        const [first, ...others] = formula.operands.map(codeOf);
        return method(first!, formula.operator, ...others);
      };
      return codeOf(parseFormula(textOf(value.formula)));
    }
    if (!/operations$/i.test(field)) return undefined;
    const options = this.fields(schema, value, "type");
    const given = options.kind === "object" ? options.fields.map((it) => it.value) : [];
    const args = withOptions.includes(factoryOf(value)) && given.length > 0 ? [options] : given;
    return call(`operation.${factoryOf(value)}`, ...args);
  }
}
