import type { Input, Output } from "@pulumi/pulumi";

declare const opaque: unique symbol;

/**
 * A resource or a builder's value (an item, an expression), which arguments hold whole. Of a builder's value, validation
 * sees a plain copy of the own enumerable fields, with every `Output` resolved: so methods belong on the prototype.
 */
export interface Opaque {
  readonly [opaque]?: true;
}

/** Under this key, a resource or a handle gives the name that stands for it in arguments. */
export const standsFor = Symbol.for("pulumi-zabbix.name");

/** A resource, or a handle on an existing object, where its name is wanted. */
export interface Named<Kind extends string> extends Opaque {
  readonly kind: Kind;
  readonly name: Output<string> | string;
}

/** `T`, with an `Output` or a promise allowed at every depth. */
export type Inputs<T> = Input<Fields<T>> | (undefined extends T ? undefined : never);

/** The object `T`, with an `Output` or a promise allowed for every field at every depth. */
export type Fields<T> = T extends string | number | boolean | undefined
  ? T
  : typeof opaque extends keyof T
    ? T
    : T extends readonly (infer Entry)[]
      ? readonly Inputs<Entry>[]
      : { [Field in keyof T]: Inputs<T[Field]> };
