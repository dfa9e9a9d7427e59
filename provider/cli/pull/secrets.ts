import type { Declaration } from "../../../sdk/declare/declaration";
import { isCredential } from "../../../sdk/core/secrecy";
import { mapScalars, plainShape, type Shape } from "../../../sdk/core/shape";
import type { Spec } from "../../../sdk/core/spec";
import { isTree, textOf, type Tree, type Value } from "../../../sdk/core/tree";
import { Identifiers } from "./code/names";

// Zabbix cannot store a null character, so no value of the user's looks like this.
const mark = "\0secret ";

/** The configuration key that a value stands for, if it is what `withheld` left in place of a credential. */
export const secretKeyIn = (value: Value): string | undefined =>
  typeof value === "string" && value.startsWith(mark) ? value.slice(mark.length) : undefined;

/** What stock objects hold until someone fills them in: `<PLACE YOUR TOKEN>`, `{ALERT.SENDTO}`, `Bearer {$TOKEN}`. */
const standIn = /^(\w+ )?(<[^<>]*>|\{[$#]?[A-Z][^{}]*\})?$|\{\$[A-Z\d_.]+\}$|^[x-]+$/;
/** The number, the time or the switch of a setting that is about a credential, as `{$TOKEN.EXPIRY.WARN}` is. */
const measure = /^(\d{1,3}[smhdw%]?|true|false)$/;
/** What the vendor's templates suggest. */
const suggested = /^(zabbix(_pass(word)?)?|password|admin|public|activemq|USER@REALM!TOKENID)$/i;
const urlWithLogin = /^[a-z][\w+.-]*:\/\/[^\s/@:]*:(?!\{)[^\s/@]+@\S+$/i;

function isSecret(value: string, shape: Shape, kind: string): boolean {
  if (isCredential(value, shape) || urlWithLogin.test(value)) return true;
  if (shape.secrecy !== "likely" || standIn.test(value) || measure.test(value)) return false;
  return kind !== "Template" || !suggested.test(value);
}

/** The credentials of a program, as secret configuration. */
export class Secrets {
  readonly #values = new Map<string, string>();
  readonly #keys = new Map<string, string>();
  readonly #names = new Identifiers(undefined, []);

  /** The value of each key that these arguments ask for. */
  askedBy(args: Tree[]): Map<string, string> {
    const asked = new Set<string | undefined>();
    mapScalars(args, plainShape, (scalar) => void asked.add(secretKeyIn(scalar)));
    return new Map([...this.#values].filter(([key]) => asked.has(key)));
  }

  /** A copy of the body, with a mark in place of each credential and of each of the `known` texts. */
  withheld({ kind, shape }: Declaration, { name, body }: Spec, known: string[]): Tree {
    const visit = (value: Value, place: Shape, label: string): Value => {
      if (Array.isArray(value)) return value.map((entry) => visit(entry, place, label));
      if (!isTree(value))
        return known.includes(String(value)) || isSecret(String(value), place, kind)
          ? mark + this.#key(name, label, String(value))
          : value;
      const fields = Object.entries(value).map(([field, inner]) => {
        const own = field === "value" ? textOf(value.macro ?? value.name).replace(/[{$}]/g, "") : field;
        return [field, inner === undefined ? inner : visit(inner, place.field(field, value), own)];
      });
      return Object.fromEntries(fields) as Tree;
    };
    return visit(body, shape(body), "") as Tree;
  }

  /** Objects that have the same value in the same field, as hosts do with a community, share a key. */
  #key(owner: string, label: string, value: string): string {
    const id = JSON.stringify([label, value]);
    if (!this.#keys.has(id)) {
      const key = this.#names.name(
        "secret",
        owner.includes(label) ? label : `${owner.replace(/^(.{8,}?) .*/s, "$1").slice(0, 24)} ${label}`,
      );
      this.#keys.set(id, key);
      this.#values.set(key, value);
    }
    return this.#keys.get(id)!;
  }
}
