import type { Tree } from "./tree";

/** How to treat an object. Zabbix stores none of it. */
export type Options = {
  /** Lifts the refusals of what a change or a deletion costs. */
  forceDelete?: boolean;
  /** Unlinking a template deletes what it gave. */
  clearUnlinked?: boolean;
  /** The UUID that a new group gets, unless it declares one. */
  derivedUuid?: string;
  /** The format of the export file that a dashboard comes from. */
  format?: string;
};

/** One Zabbix object as a program declares it: checked, complete, and plain data. */
export interface Spec<Body = Tree> {
  /** The technical name, unique within the kind. */
  name: string;
  /** The object's fields. */
  body: Body;
  options?: Options;
}

/** A name in a spec that stands for another Zabbix object. */
export interface Reference {
  kind: string;
  name: string;
  /** The field that holds it, for messages. */
  field: string;
  /** Waited for when the program declares it, but no error when it exists nowhere. */
  optional?: boolean;
}

export interface Login {
  user: string;
  password: string;
}
