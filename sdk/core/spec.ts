import type { Tree } from "./tree";

/** One Zabbix object as a program declares it: checked, complete, and plain data. */
export interface Spec {
  /** The technical name, unique within the kind. */
  name: string;
  /** The object's fields. */
  body: Tree;
  /** How to treat the object, such as `forceDelete`. Zabbix stores none of it. */
  options?: Tree;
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
