import { builderCode, compileExpression, type ValueType } from "../../../../sdk/expression";
import { unlessRefused } from "../../../../sdk/core/refusal";
import { graphTarget, itemTarget } from "../../../../sdk/model/visuals/dashboard/targets";
import { discovery } from "../../../../sdk/model/monitoring/discovery";
import { item } from "../../../../sdk/model/monitoring/item";
import { macro } from "../../../../sdk/model/monitoring/macro";
import { fieldsOf, type Reflected } from "../../../../sdk/declare/reflect";
import { entries, isBlank, isTree, pick, textOf, type Tree, type Value } from "../../../../sdk/core/tree";
import { Slot } from "./module";
import { withoutPrefix } from "./names";
import { stepCode } from "./steps";
import { atom, call, chainOf, later, method, object, text, textOrNumber, type Code } from "./syntax";
import { ValueCoder, type Place, type Scope } from "./values";

/** The lists whose entries others may refer to, in the order in which a file declares them. */
const lists = {
  macros: "macro",
  valuemaps: "value map",
  items: "item",
  httptests: "scenario",
  triggers: "trigger",
  graphs: "graph",
  itemPrototypes: "item",
  triggerPrototypes: "trigger",
  graphPrototypes: "graph",
  discoveryRules: "discovery",
  dashboards: "dashboard",
} as const;
type Noun = (typeof lists)[keyof typeof lists];

interface Entity {
  args: Tree;
  slot: Slot;
}

const factoryOf = (family: object, { type = "ZABBIX_PASSIVE" }: Tree): string | undefined =>
  Object.entries(family).find(([, factory]) => (factory as { type?: string }).type === type)?.[0];

const optionsIn = (options: Code): Code[] => (options.kind === "object" && options.fields.length > 0 ? [options] : []);

/** Writes a template or a host: with factories, builder expressions, and a constant for all that is referred to. */
export class OwnerCoder extends ValueCoder {
  readonly #slots = new Map<Value, Slot>();
  readonly #entities = new Map<string, Entity[]>();

  constructor(
    scope: Scope,
    private readonly owner: { kind: string; name: string },
  ) {
    super(scope);
  }

  override contents(schema: Reflected, args: Tree, ...implied: string[]): Code {
    this.#register(schema, args);
    for (const slot of this.#slots.values()) slot.build();
    return this.fields(schema, args, ...implied, ...Object.keys(args).filter((field) => isBlank(args[field])));
  }

  #register(schema: Reflected, holder: Tree): void {
    const { module } = this.scope;
    for (const [list, noun] of Object.entries(lists)) {
      for (const args of entries(holder[list])) {
        const entry = fieldsOf(schema, holder)[list]!.entry!;
        if (noun === "discovery") this.#register(entry, args);
        const hint = withoutPrefix(textOf(args.name));
        const slot: Slot = new Slot(
          module,
          () => module.names.name(noun, noun === "macro" ? textOf(args.macro).slice(2, -1) : hint, args.key),
          () => this.#entity(noun, entry, args, () => slot.name !== undefined),
        );
        const id = `${noun}/${textOf(args.key ?? args.macro ?? args.name)}`;
        this.#slots.set(args, slot);
        this.#entities.set(id, [...(this.#entities.get(id) ?? []), { args, slot }]);
      }
    }
  }

  #find(noun: Noun, name: Value | undefined): Entity[] {
    return this.#entities.get(`${noun}/${textOf(name)}`) ?? [];
  }

  #constant(noun: Noun, name: Value | undefined): Code | undefined {
    return this.#find(noun, name)[0]?.slot.reference();
  }

  #entity(noun: Noun, schema: Reflected, args: Tree, isConstant: () => boolean): Code {
    switch (noun) {
      case "macro":
        return this.#macro(schema, args);
      case "value map":
        return this.#valueMap(schema, args);
      case "item":
      case "discovery":
        return call(
          `${noun}.${factoryOf(noun === "item" ? item : discovery, args)}`,
          this.fields(schema, args, "type"),
        );
      case "scenario":
        return call("webScenario", this.fields(schema, args));
      case "dashboard":
        return this.fields(schema, args);
      default: {
        const fields = this.fields(schema, args);
        return later(() => (isConstant() ? call(noun, fields) : fields));
      }
    }
  }

  #macro(schema: Reflected, args: Tree): Code {
    const factory = { SECRET_TEXT: "macro.secret", VAULT: "macro.vault" }[textOf(args.type)] ?? "macro";
    const options = optionsIn(this.fields(schema, args, "macro", "type", "value"));
    const value = textOf(args.value);
    const given = factory === "macro" && /^-?\d/.test(value) ? textOrNumber(value) : this.plain(value);
    const unset = options.length > 0 ? [factory === "macro.secret" ? atom("undefined") : text("")] : [];
    return call(factory, text(textOf(args.macro).slice(2, -1)), ...(value ? [given] : unset), ...options);
  }

  #valueMap(schema: Reflected, args: Tree): Code {
    const mappings = entries(args.mappings);
    const values = mappings.map(({ value }) => textOf(value));
    // An object puts its integer keys first, and the order of mappings counts.
    const keys = Object.keys(Object.fromEntries(values.map((value) => [value, ""])));
    const isExact = mappings.every(({ type }, index) => type === undefined && keys[index] === values[index]);
    const table = isExact
      ? object(mappings.map(({ value, newvalue }) => [textOf(value), text(textOf(newvalue))]))
      : this.plain(mappings);
    return call(
      "valueMap",
      text(textOf(args.name)),
      table,
      ...optionsIn(this.fields(schema, args, "name", "mappings")),
    );
  }

  /** How to get the code for a macro that this object declares, as it is or for a context. */
  #macroUse(name: string): (() => Code | undefined) | undefined {
    if (this.#find("macro", name).length > 0) return () => this.#constant("macro", name);
    const [, base = "", context = ""] = /^\{\$([^:]+):"([^"\\]*)"\}$/.exec(name) ?? [];
    const whole = macro(base).macro;
    if (this.#find("macro", whole).length === 0) return undefined;
    return () => method(this.#constant("macro", whole)!, "context", text(context));
  }

  #item(key: string, host?: string): Code {
    const own = host === undefined ? this.#constant("item", key) : undefined;
    if (own) return own;
    const handle = call("item.ref", text(key));
    return host === undefined ? handle : method(handle, "on", this.scope.resource(this.owner.kind, host) ?? text(host));
  }

  #expression(source: string, calculated: boolean): Code {
    // Nothing becomes a constant unless the builder can write the expression.
    const uses: (() => Code | undefined)[] = [];
    const placeholder = (use: () => Code | undefined): string => {
      uses.push(use);
      return `$${uses.length - 1}`;
    };
    const code = builderCode(source, {
      host: this.owner.name,
      calculated,
      item: (key, host) => {
        const [own] = host === undefined ? this.#find("item", key) : [];
        const valueType = own && ((own.args.valueType ?? "UNSIGNED") as ValueType);
        return { code: placeholder(() => this.#item(key, host)), valueType };
      },
      macro: (name) => {
        const use = this.#macroUse(name);
        return use && placeholder(use);
      },
    });
    if (code !== undefined) return chainOf(code, (name) => uses[Number(name.slice(1))]!()!);
    // Text that names no host survives a renaming.
    const hostless = source.replaceAll(`(/${this.owner.name}/`, "(//");
    const isSame = unlessRefused(() => compileExpression(hostless, { host: this.owner.name, calculated })) === source;
    return text(isSame ? hostless : source);
  }

  #dependency(wanted: Tree): Code | undefined {
    const identity = (it: Tree): string => JSON.stringify([it.expression, textOf(it.recoveryExpression)]);
    return this.#find("trigger", wanted.name)
      .find(({ args }) => identity(args) === identity(wanted))
      ?.slot.reference();
  }

  protected override special(value: Value, place: Place): Code | undefined {
    const { schema, field, holder } = place;
    if (isTree(value)) {
      if (this.#slots.has(value)) return this.#slots.get(value)!.listed();
      if (field === "macros") return this.#macro(schema, value);
      if (field === "dependencies") return this.#dependency(value);
      if (field === "preprocessing") {
        return stepCode(value, (it) => this.#macroUse(it)?.() ?? this.plain(it));
      }
      const isBareTrigger = /^(dis|en)abledTriggers$/.test(field) && isBlank(pick(value, "expression"));
      return isBareTrigger ? text(textOf(value.name)) : super.special(value, place);
    }
    if (typeof value !== "string") return undefined;
    if (field === "expression" || field === "recoveryExpression") return this.#expression(value, false);
    if (field === "params" && holder.type === "CALCULATED") return this.#expression(value, true);
    if (field === "valuemap") return this.#constant("value map", value);
    if (schema.core.def === graphTarget.def) return this.#constant("graph", value);
    const isItem = /^(masterItem|item|y(min|max)Item1)$/.test(field) || schema.core.def === itemTarget.def;
    // A column without a name is titled by its item's name, or by its key when it is given that.
    if (isItem) return field === "columns" ? undefined : this.#constant("item", value);
    return schema.meta.asText ? this.#macroUse(value)?.() : undefined;
  }
}
