import type { Spec } from "../../sdk/core/spec";
import type { Tree } from "../../sdk/core/tree";
import type { Client } from "../api/client";
import type { Difference, Step } from "../diff/diff";
import type { Directory } from "./directory";
import type { Effect } from "./effect";
import type { Placed, Query, Table } from "./table";

export type { Query, Table };

/** An object as the server has it now. */
export interface Live<Body extends Tree = Tree> {
  id: string;
  name: string;
  body: Body;
  uuid?: string;
  /** What the kind's `write` needs to know, and no comparison should see. */
  raw?: Tree;
}

/** What a kind works with. */
export interface Zabbix {
  api: Client;
  directory: Directory<Kind>;
  /** What the program has declared so far in this run, by name; that includes all that the object at hand refers to. */
  declared(kind: string): ReadonlyMap<string, Spec | undefined>;
  /** The new name of each object of a kind that this run renames, by its name on the server. */
  renamed(kind: string): ReadonlyMap<string, string>;
  /** Whether a resource of this stack holds the object. What none holds is someone else's. */
  isInStack(kind: string, id: string): Promise<boolean>;
  /** Tells the user something that no preview could, as at a delete. */
  warn(text: string): Promise<void>;
}

/** An object that a resource holds. */
export interface Managed<Body extends Tree = Tree, Memo extends Tree = Tree> {
  spec: Spec<Body>;
  live: Live<Body>;
  /** The kind's own notes on the object, kept secret in the state between runs. It starts empty. */
  memo: Memo;
}

/** An object to create (`live` is absent) or to update. */
export interface Change<Body extends Tree = Tree, Memo extends Tree = Tree> extends Omit<Managed<Body, Memo>, "live"> {
  live?: Live<Body>;
  /** The spec last applied to `live`, if any. It lacks the write-only values that the server may no longer have. */
  previous?: Spec<Body>;
  /** The read-back of that write, when it can be compared with `live`. */
  witness?: Tree;
  /** The memo on the object that the resource held before, when that one is gone or left. */
  formerMemo?: Memo;
  /** The names of all the program's objects with the same `Declaration.sharedKey`. */
  keySharers: string[];
}

/** What is particular to one kind of object. The lifecycle does the rest. `Body` is `BodyOf` its declaration. */
export interface Kind<Body extends Tree = Tree, Memo extends Tree = Tree> extends Placed {
  /** The objects that exist. A failure must throw: an object left out counts as deleted. */
  read(query: Query, zabbix: Zabbix): Promise<Live<Body>[]>;
  /**
   * Applies changes, in as few calls as it can. After a failure it is called again with a part of them, so when it has
   * created an object before failing it must set that change's `live`.
   */
  write(changes: Change<Body, Memo>[], zabbix: Zabbix): Promise<void>;
  /** Without it, `destroy` leaves the object as it is. */
  remove?(objects: Managed<Body, Memo>[], zabbix: Zabbix): Promise<void>;

  /** Throws a `Refusal`, at preview, for what the server would not take; returns warnings. Called only for a change. */
  check?(change: Change<Body, Memo>, zabbix: Zabbix): Promise<string[] | void>;
  /** What else a change to an existing object costs. It asks the server only about what changes. */
  effects?(change: Change<Body, Memo>, zabbix: Zabbix): Promise<Effect[]>;
  /** What else deleting these objects together costs: one list for each of them. */
  deletionEffects?(objects: Managed<Body, Memo>[], zabbix: Zabbix): Promise<Effect[][]>;
  /** The spec as `read` would give it, write-only values included. By default its body. `live` is what it will be compared with. */
  expected?(spec: Spec<Body>, zabbix: Zabbix, live?: Live<Body>): Tree;
  /** The part of the live object that the resource owns. By default all of it. */
  view?(managed: Managed<Body, Memo>): Tree;
  /** Whether this server cannot be made to match in this place, so that the difference is neither written nor a fault. */
  isUnwritable?(difference: Difference, spec: Spec<Body>, zabbix: Zabbix): boolean;
  /** Adds to the memo what a run that was killed could not save, as far as the server shows it. */
  recall?(change: Change<Body, Memo>, zabbix: Zabbix): Promise<void>;
  /** Whether there is nothing to take over, so that no `adopt` is needed. */
  isUnset?(live: Live<Body>): boolean;
  /** Whether the memo proves that an object with the recorded id and another name is the recorded one. */
  recognises?(managed: Managed<Body, Memo>, zabbix: Zabbix): Promise<boolean>;
  /** The id of an object that a write would take for this one whatever its name, as an import does by UUID. */
  idWithUuid?(spec: Spec<Body>, zabbix: Zabbix): Promise<string | undefined>;
  /** The declared write-only value that a field of the audit log, such as `user.passwd`, stands for. */
  auditedSecret?(field: string, managed: Managed<Body, Memo>, zabbix: Zabbix): Promise<Step[] | undefined>;
  /** Adjusts what a preview says about the differences that `up` will undo or apply. */
  explain?(
    found: { drift: Difference[]; edits: Difference[] },
    change: Change<Body, Memo>,
    zabbix: Zabbix,
  ): Promise<void>;
}
