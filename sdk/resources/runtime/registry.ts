import * as pulumi from "@pulumi/pulumi";
import { setImmediate as nextTurn } from "node:timers/promises";
import { labelOf, type Declaration } from "../../declare/declaration";
import { settings } from "../../model/configuration";
import { refuseIfAny } from "../../core/refusal";
import type { Spec } from "../../core/spec";
import { quote, suggestion } from "../../core/text";
import { Claims, declaredTwice } from "./claims";
import { ReadAhead } from "./readAhead";

/** A Zabbix resource of the running program. */
export interface Member {
  declaration: Declaration;
  /** How a message names the resource. */
  origin: string;
  resource?: pulumi.Resource;
  name?: string;
  /** Nothing while it is unknown, or when it is refused. */
  spec: Promise<Spec | undefined>;
  waitsFor: Set<pulumi.Resource>;
}

const keyOf = (kind: string, name: string): string => `${kind}/${name}`;

/** What a program has declared so far, so that its resources find each other by name, in any order. */
export class Registry {
  readonly members: Member[] = [];
  readonly problems: string[] = [];
  readonly #byResource = new Map<pulumi.Resource, Member>();
  readonly #owners = new Map<string, Member>();
  readonly #providers = new Map<string, Member>();
  readonly #claims = new Claims();
  readonly #keySharers = new Map<string, string[]>();
  readonly #readAhead = new ReadAhead();
  readonly #peers = new Map<Member, () => string[][]>();
  #turn?: Promise<void>;

  add(member: Member, resource: pulumi.Resource): void {
    member.resource = resource;
    this.members.push(member);
    this.#byResource.set(resource, member);
  }

  name(member: Member, name: string): void {
    const key = keyOf(member.declaration.kind, name);
    const owner = this.#owners.get(key) ?? member;
    member.name = name;
    this.#owners.set(key, owner);
    if (owner === member) return;
    this.problems.push(declaredTwice(labelOf(member.declaration, name), owner.origin, member.origin));
  }

  describe(member: Member, spec: Spec, characters: number): void {
    const { declaration } = member;
    this.name(member, spec.name);
    for (const { kind, name } of declaration.provides?.(spec) ?? []) {
      if (!this.#providers.has(keyOf(kind, name))) this.#providers.set(keyOf(kind, name), member);
    }
    this.problems.push(...this.#claims.add(member.origin, declaration, spec));
    this.keySharersOf(member, spec).push(spec.name);
    this.#peers.set(member, this.#readAhead.add(declaration.kind, spec.name, characters));
  }

  keySharersOf({ declaration }: Member, spec: Spec): string[] {
    const sharedKey = declaration.sharedKey?.(spec);
    if (sharedKey === undefined) return [];
    const key = keyOf(declaration.kind, sharedKey);
    if (!this.#keySharers.has(key)) this.#keySharers.set(key, []);
    return this.#keySharers.get(key)!;
  }

  peersOf(member: Member): string[][] {
    return this.#peers.get(member)?.() ?? [];
  }

  /** Waits for all that the program declares without waiting on anything, then refuses its faults together. */
  settle(): Promise<void> {
    this.#turn ??= nextTurn().then(() => {
      refuseIfAny(this.problems);
      this.#turn = undefined;
    });
    return this.#turn;
  }

  /** Makes `member` wait for the resources that declare what it refers to or surveys. */
  link(member: Member, spec: Spec): void {
    const surveyed = member.declaration.surveys?.(spec);
    for (const other of surveyed ? this.members : []) {
      if (surveyed!.includes(other.declaration.kind) || other.declaration.provides) this.wait(member, other);
    }
    for (const { kind, name } of [
      ...member.declaration.references(spec),
      ...(member.declaration.follows?.(spec) ?? []),
    ]) {
      const key = keyOf(kind, name);
      const other = this.#owners.get(key) ?? this.#providers.get(key);
      if (other) this.wait(member, other);
    }
  }

  /** Objects that name each other cannot all come first; the last link of such a ring is left out. */
  wait(member: Member, other: Member): void {
    const reachable = new Set([other]);
    for (const { waitsFor } of reachable) {
      for (const resource of waitsFor) {
        const next = this.#byResource.get(resource);
        if (next) reachable.add(next);
      }
    }
    if (!reachable.has(member)) member.waitsFor.add(other.resource!);
  }
}

export const originOf = (kind: string, pulumiName: string): string => `the ${kind} resource ${quote(pulumiName)}`;

/** A project that is itself called zabbix keeps its own keys under the same prefix. */
function warnOfUnknownSettings(): void {
  if (pulumi.getProject() === "zabbix") return;
  const known = Object.keys(settings.shape).map((name) => `zabbix:${name}`);
  for (const key of Object.keys(pulumi.runtime.allConfig())) {
    if (!key.startsWith("zabbix:") || known.includes(key)) continue;
    void pulumi.log.warn(`There is no setting ${quote(key)}, so it has no effect.${suggestion(key, known)}`);
  }
}

/** One for each program: the Automation API runs several in one process. */
const registries = new WeakMap<object, Registry>();
/** Stands for a program that has no stack resource, as in a unit test. */
const withoutStack = {};

export function currentRegistry(): Registry {
  const program = pulumi.runtime.getStackResource() ?? withoutStack;
  if (!registries.has(program)) {
    registries.set(program, new Registry());
    warnOfUnknownSettings();
  }
  return registries.get(program)!;
}
