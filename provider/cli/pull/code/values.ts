import { z } from "zod";
import { widgetFactory } from "../../../../sdk/model/visuals/dashboard/decode";
import { fieldsOf, reflect, type Reflected } from "../../../../sdk/declare/reflect";
import { isTree, omit, textOf, type Tree, type Value } from "../../../../sdk/core/tree";
import { secretKeyIn } from "../secrets";
import type { Module } from "./module";
import { array, atom, call, object, text, type Code } from "./syntax";

/** What the code of one resource can refer to. */
export interface Scope {
  module: Module;
  /** The constant of a resource of the program, if this file can use it. */
  resource(kind: string, name: string): Code | undefined;
}

/** A value among the arguments: the field that it is in, or is an entry of, and the object that has that field. */
export interface Place {
  schema: Reflected;
  field: string;
  holder: Tree;
}

const anything = reflect(z.unknown());

/** What a reader looks for first, and last. */
const leading = "type key name visibleName masterItem expression recoveryExpression priority groups templates".split(
  " ",
);
const trailing =
  `preprocessing description tags macros valuemaps items itemPrototypes httptests triggers triggerPrototypes
  graphs graphPrototypes hostPrototypes discoveryRules dashboards overrides raw uuid`.split(/\s+/);
const rank = (field: string): number =>
  leading.includes(field) ? leading.indexOf(field) - leading.length : trailing.indexOf(field) + 1;

/** Writes arguments as code. A kind with factories of its own overrides `special`. */
export class ValueCoder {
  constructor(protected readonly scope: Scope) {}

  /** The arguments of a resource, less those that its Pulumi name implies. */
  contents(schema: Reflected, args: Tree, ...implied: string[]): Code {
    return this.fields(schema, args, ...implied);
  }

  /** The fields of an object, less those that its factory implies. */
  protected fields(schema: Reflected, holder: Tree, ...implied: string[]): Code {
    const fields = fieldsOf(schema, holder);
    const given = Object.entries(omit(holder, ...implied)).filter(([, value]) => value !== undefined);
    const sorted = schema.variants.length > 0 ? given.toSorted(([a], [b]) => rank(a) - rank(b)) : given;
    return object(
      sorted.map(([field, value]) => {
        if (field === "raw" || !Object.hasOwn(fields, field)) return [field, this.plain(value!)];
        return [field, this.value(value!, { schema: fields[field]!, field, holder })];
      }),
    );
  }

  protected special(value: Value, { schema, field }: Place): Code | undefined {
    if (field !== "widgets" || !isTree(value)) return undefined;
    return call(`widget.${widgetFactory(textOf(value.type))}`, this.fields(schema, value, "type"));
  }

  protected value(value: Value, place: Place): Code {
    const { schema } = place;
    if (secretKeyIn(value)) return this.plain(value);
    if (Array.isArray(value)) {
      return array(value.map((entry) => this.value(entry, { ...place, schema: schema.entry ?? anything })));
    }
    const special = this.special(value, place);
    if (special) return special;
    if (isTree(value)) return this.fields(schema, value);
    const { ref, codes } = schema.meta;
    if (codes && "YES" in codes && schema.declared.safeParse(true).success) {
      return atom(String(value === true || value === "YES"));
    }
    return (ref && this.scope.resource(ref, String(value))) || this.plain(value);
  }

  protected plain(value: Value): Code {
    if (Array.isArray(value)) return array(value.map((entry) => this.plain(entry)));
    if (isTree(value)) return this.fields(anything, value);
    const secret = secretKeyIn(value);
    if (secret) return call("config.requireSecret", text(secret));
    return typeof value === "string" ? text(value) : atom(String(value));
  }
}
