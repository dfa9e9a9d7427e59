import type { Tree } from "../../core/tree";
import type { Version } from "../../core/version";
import type { EntityKind } from "../entities";

/** Where an entity stands. */
export interface Place {
  kind: EntityKind;
  /** The entities that hold it, outermost first. */
  parents: EntityKind[];
  /** Says that the older format has no way to hold `what`. */
  refuse(what: string, since?: Version): void;
}

/** A field, or one word of an older field, that a format is the first to have. */
export interface Addition {
  kind: EntityKind;
  field: string;
  word?: string;
  since: Version;
  /** Beside the formats' defaults, the values with which a new field says nothing and is left out. */
  harmless?: string[];
}

/** The way from one format to the one before it, beyond the additions and the defaults that differ. */
export interface Step {
  version: Version;
  previous: Version;
  /** What the older format says in another way. Each changes its entity in place. */
  rewrite?: Partial<Record<EntityKind, (entity: Tree, place: Place) => void>>;
}
