import * as pulumi from "@pulumi/pulumi";
import { standsFor } from "../../core/input";
import { Refusal } from "../../core/refusal";
import type { Value } from "../../core/tree";
import { contentsOf, resourcesKnownTo } from "./internals";

export interface Resolved {
  value: Value | undefined;
  /** False when some part is unknown at preview. */
  known: boolean;
  /** Every scalar that was inside a secret. */
  secrets: string[];
}

const deepest = 100;

/** A plain copy of arguments, with outputs and promises awaited. `dependOn` hears of each resource as soon as it is met. */
export async function resolve(input: unknown, dependOn: (resource: pulumi.Resource) => void): Promise<Resolved> {
  const result: Resolved = { value: undefined, known: true, secrets: [] };
  const pending: Promise<void>[] = [];

  function copy(value: unknown, put: (copied: Value) => void, secret: boolean, depth: number): void {
    if (value === undefined || value === null) return;
    if (depth > deepest) throw new Refusal("its arguments contain themselves. Refer to other objects by name.");
    if (typeof value !== "object") {
      if (secret && typeof value !== "boolean") result.secrets.push(String(value));
      put(value as Value);
    } else if (pulumi.Output.isInstance(value)) {
      resourcesKnownTo(value).forEach(dependOn);
      pending.push(
        contentsOf(value).then(({ value: inner, isKnown, isSecret, resources }) => {
          resources.forEach(dependOn);
          if (isKnown) copy(inner, put, secret || isSecret, depth + 1);
          else result.known = false;
        }),
      );
    } else if (value instanceof Promise) {
      pending.push(value.then((inner) => copy(inner, put, secret, depth + 1)));
    } else if (standsFor in value) {
      if (pulumi.Resource.isInstance(value)) dependOn(value);
      copy(value[standsFor], put, secret, depth + 1);
    } else if (value instanceof Date) {
      put(value.toJSON() ?? String(value));
    } else if (pulumi.Resource.isInstance(value)) {
      put({});
    } else {
      const target = (Array.isArray(value) ? [] : {}) as Record<string, Value | undefined>;
      put(target);
      for (const [name, field] of Object.entries(value)) {
        if (name === "__proto__" || (field === undefined && !Array.isArray(value))) continue;
        // Holds the place, so that the order of fields does not depend on what resolves first.
        target[name] = undefined;
        copy(field, (copied) => (target[name] = copied), secret, depth + 1);
      }
    }
  }

  copy(input, (copied) => (result.value = copied), false, 0);
  while (pending.length > 0) await Promise.all(pending.splice(0));
  return result;
}
