import { isCredential, secretPattern } from "../../core/secrecy";
import { mapScalars, type Shape } from "../../core/shape";
import type { Spec } from "../../core/spec";
import { isTree, type Tree } from "../../core/tree";
import { dynamicTypePrefix } from "./internals";

/** The kind that a Pulumi type stands for, as a dynamic resource or in the plugin; nothing for another package's. */
export function kindInType(type: string): string | undefined {
  const prefix = [dynamicTypePrefix, "zabbix:index:"].find((it) => type.startsWith(it));
  return prefix && type.slice(prefix.length);
}

/** Saved in every state, so it holds no logic, path, version or credential, and must never change. */
export const providerStub = 'exports.handler = () => require("pulumi-zabbix/dynamic").provider;';

/** What helps the provider in this run and is not worth keeping in the state. */
export interface Hint {
  urn: string;
  /** Absent while unknown. */
  name?: string;
  /** Names of the same kind that are worth reading now, in chunks; the first holds this one. */
  peers: string[][];
  /** See `Declaration.sharedKey`. */
  keySharers: string[];
}

/** The inputs of a dynamic resource. `secrets`, `login` and `hint` are marked secret. */
export interface Wire {
  kind: string;
  /** The spec less its secrets, a field to a line, so that `preview --diff` shows only the lines that change. */
  spec: string;
  /** JSON of `Secrets`; absent when there are none. */
  secrets?: string;
  adopt?: boolean;
  /** JSON of the `Login` that the program itself gives to the account that the provider logs in with. */
  login?: string;
  /** What `check` adds for a saved plan to bind; see `foreignChangesDigest`. */
  changedOnServer?: string;
  /** JSON of a `Hint`. */
  hint?: string;
}

interface Secrets {
  /** The texts that were taken out of the spec. */
  taken: string[];
  /** The values that the program marked as secret. */
  marked: string[];
}

/** Keeps Pulumi from parsing the text as JSON or YAML, after which it would print all of it for any change. */
const heading = "@spec\n";

/** Takes every credential, and every text that holds a marked secret, out of the spec. */
export function pack(spec: Spec, bodyShape: Shape, marked: string[]): Pick<Wire, "spec" | "secrets"> {
  const pattern = secretPattern(marked);
  const taken: string[] = [];
  const shape: Shape = { field: (name) => (name === "body" ? bodyShape : { field: shape.field }) };
  const open = mapScalars(spec as unknown as Tree, shape, (scalar, place) => {
    const text = String(scalar);
    const isSecret = isCredential(text, place) || (pattern !== undefined && text.search(pattern) >= 0);
    if (!isSecret) return scalar;
    taken.push(scalar as string);
    return { $secret: taken.length - 1 };
  });
  const secrets: Secrets = { taken, marked };
  return {
    spec: heading + JSON.stringify(open, null, 1),
    secrets: taken.length > 0 ? JSON.stringify(secrets) : undefined,
  };
}

/** The spec again, and the values that the program marked as secret. `reveal` may withhold what was taken out. */
export function unpack(
  wire: Pick<Wire, "spec" | "secrets">,
  reveal: (secret: string) => string | undefined = (secret) => secret,
): { spec: Spec; secrets: string[] } {
  const text = wire.spec.slice(heading.length);
  if (!wire.secrets) return { spec: JSON.parse(text) as Spec, secrets: [] };
  const { taken, marked } = JSON.parse(wire.secrets) as Secrets;
  const revive = (_: string, value: unknown): unknown =>
    isTree(value) && typeof value.$secret === "number" ? reveal(taken[value.$secret]!) : value;
  return { spec: JSON.parse(text, revive) as Spec, secrets: marked };
}
