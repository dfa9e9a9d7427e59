import { Refusal } from "../../sdk/core/refusal";
import { entries, isTree, textOf, type Tree } from "../../sdk/core/tree";
import type { Client } from "../api/client";
import { ApiError } from "../api/errors";
import type { Difference } from "../diff/diff";
import type { Kind, Zabbix } from "../kind/kind";

const actions = { add: 0, update: 1, delete: 2 };

/** The log may have millions of entries, and nothing depends on it that is worth a longer wait. */
const haste = { seconds: 10 };

const hour = 3600;
/** How far the server's clock may be behind ours, in seconds. */
const clockSkew = hour;
/** How long before a record an object's creation is looked for: as long as Zabbix 7.0 keeps the log by default. */
const usualRetention = 31 * 24 * hour;

const now = (): number => Math.floor(Date.now() / 1000);

/** A time no later than this one, out of so few that records of about the same age share one reading of the log. */
function roundedBack(time: number, present: number): number {
  let span = 16 * hour;
  while (present - span > time) span *= 16;
  return Math.max(present - span, 0);
}

const newestFirst = (a: AuditEntry, b: AuditEntry): number => (a.id < b.id ? 1 : -1);

/** What the log is asked for. Once it has failed at one of them, the run does not wait for that one again. */
type Purpose = "names" | "secrets" | "authors";

const doneWithout: Record<Purpose, string> = {
  names: "renamed objects may not be recognised",
  secrets: "passwords, keys and secret macros that were changed on the server go unnoticed",
  authors: "changes on the server are shown without their authors",
};

/** The lists of a template or a host whose entries the log knows as objects of their own. */
const parts: Record<string, { object: string; auditType: number; id: string; key: string; owner?: string }> = {
  items: { object: "item", auditType: 15, id: "itemid", key: "key_" },
  triggers: { object: "trigger", auditType: 13, id: "triggerid", key: "description" },
  graphs: { object: "graph", auditType: 6, id: "graphid", key: "name" },
  discovery_rules: { object: "discoveryrule", auditType: 52, id: "itemid", key: "key_" },
  item_prototypes: { object: "itemprototype", auditType: 36, id: "itemid", key: "key_" },
  trigger_prototypes: { object: "triggerprototype", auditType: 31, id: "triggerid", key: "description" },
  graph_prototypes: { object: "graphprototype", auditType: 35, id: "graphid", key: "name" },
  httptests: { object: "httptest", auditType: 22, id: "httptestid", key: "name" },
  valuemaps: { object: "valuemap", auditType: 17, id: "valuemapid", key: "name" },
  dashboards: { object: "templatedashboard", auditType: 43, id: "dashboardid", key: "name", owner: "templateids" },
};

export interface AuditEntry {
  /** Grows with time. */
  id: string;
  action: number;
  resource: string;
  resourceName: string;
  user: string;
  time: Date;
  /** For each field, `[action, new value, old value]`. */
  details: Tree;
}

function detailsOf(text: string): Tree {
  try {
    const details: unknown = JSON.parse(text);
    return isTree(details) ? details : {};
  } catch {
    return {};
  }
}

const entryOf = (row: Tree): AuditEntry => ({
  id: textOf(row.auditid),
  action: Number(row.action),
  resource: textOf(row.resourceid),
  resourceName: textOf(row.resourcename),
  user: textOf(row.username),
  time: new Date(Number(row.clock) * 1000),
  details: detailsOf(textOf(row.details)),
});

/** Zabbix's audit log. It may be off, trimmed, slow or closed to the user, so it is evidence only of what it gives. */
export class AuditLog {
  /** For each type of resource, the writes to secret fields from some time on. */
  readonly #secretWrites = new Map<number, { from: number; entries: Promise<AuditEntry[] | undefined> }>();
  readonly #failed = new Set<Purpose>();
  readonly #start = now();
  #isClosed = false;

  constructor(
    readonly api: Client,
    readonly warn: Zabbix["warn"],
  ) {}

  /** Whether the object with this id had the name that was recorded at `time`; nothing when the log does not tell. */
  async wasNamed(kind: Kind, id: string, name: string, time: number): Promise<boolean | undefined> {
    const found = (await this.#entries("names", this.#about(kind, id), time - usualRetention)) ?? [];
    const field = `.${kind.table?.(this.api).name}`;
    const showsName = ({ resourceName, details }: AuditEntry): boolean =>
      resourceName === name ||
      Object.entries(details).some(
        ([key, values]) => key.endsWith(field) && Array.isArray(values) && values.includes(name),
      );
    if (found.some(showsName)) return true;
    // Only the whole of an object's story shows that it never had the name.
    return found.some(({ action }) => action === actions.add) ? false : undefined;
  }

  /** The id of the last entry on an object's secret fields, just after a write: empty for none, nothing for no answer. */
  async lastSecretWrite(kind: Kind, id: string): Promise<string | undefined> {
    const found = await this.#secretEntries(this.#about(kind, id), now() - clockSkew);
    return found && (found[0]?.id ?? "");
  }

  /** The writes to an object's secret fields after a record, newest first. A call serves a whole kind. */
  async secretWritesAfter(kind: Kind, id: string, time: number, lastEntry: string): Promise<AuditEntry[]> {
    const about = this.#about(kind, id);
    if (!about) return [];
    const { resourcetype, resourceid } = about;
    // `lastSecretWrite` has not looked further back than this.
    const from = time - clockSkew;
    if (from < (this.#secretWrites.get(resourcetype)?.from ?? Infinity)) {
      const rounded = roundedBack(from, this.#start);
      this.#secretWrites.set(resourcetype, { from: rounded, entries: this.#secretEntries({ resourcetype }, rounded) });
    }
    return ((await this.#secretWrites.get(resourcetype)!.entries) ?? [])
      .filter(({ resource }) => !resourceid || resource === resourceid)
      .filter((entry) => entry.id > lastEntry && entry.time.getTime() >= from * 1000);
  }

  /** The last change since `time` to the object, or to those of its items, triggers and the like that have drifted. */
  async lastChange(kind: Kind, id: string, time: number, drift: Difference[]): Promise<AuditEntry | undefined> {
    const about = this.#about(kind, id);
    const hasParts = ["Host", "Template"].includes(kind.declaration.kind);
    const partOf = ({ path }: Difference) =>
      hasParts ? path.findLast((step) => step.key && parts[step.field]) : undefined;
    const filters = [...Map.groupBy(drift, (difference) => partOf(difference)?.field)].map(
      async ([list, differences]) => {
        if (!list) return [about];
        const { object, auditType: resourcetype, id: idField, key, owner = "hostids" } = parts[list]!;
        const keys = differences.map((difference) => String(partOf(difference)!.key));
        const rows = await this.api.get(object, { output: [idField], [owner]: [id], filter: { [key]: keys } });
        const deleted = differences.flatMap((it) =>
          it.path.at(-1) === partOf(it) && !it.after ? entries([it.before!]) : [],
        );
        return [
          { resourcetype, resourceid: rows.map((row) => textOf(row[idField])) },
          { resourcetype, action: actions.delete, resourcename: deleted.map(({ name }) => textOf(name)) },
        ];
      },
    );
    try {
      const all = drift.length > 0 ? (await Promise.all(filters)).flat() : [about];
      const found = await Promise.all(all.map((filter) => this.#entries("authors", filter, time, { limit: 1 })));
      return found.flatMap((it) => it ?? []).toSorted(newestFirst)[0];
    } catch (error) {
      if (error instanceof Refusal) return undefined;
      throw error;
    }
  }

  /** Settings have no number for an id. */
  #about(kind: Kind, id: string): { resourcetype: number; resourceid?: string } | undefined {
    const isNumbered = /^\d+$/.test(id);
    const resourcetype = isNumbered ? kind.table?.(this.api).auditType : kind.settingsAuditType;
    return resourcetype === undefined ? undefined : { resourcetype, ...(isNumbered && { resourceid: id }) };
  }

  #secretEntries(filter: Tree | undefined, from: number): Promise<AuditEntry[] | undefined> {
    const updates = filter && { ...filter, action: actions.update };
    return this.#entries("secrets", updates, from, { search: { details: "******" } });
  }

  /** The entries from a time on, newest first; nothing when the log gives no answer. */
  async #entries(
    purpose: Purpose,
    filter: Tree | undefined,
    from: number,
    more: Tree = {},
  ): Promise<AuditEntry[] | undefined> {
    if (!filter || this.#isClosed || this.#failed.has(purpose)) return undefined;
    const output = ["auditid", "action", "resourceid", "resourcename", "username", "clock", "details"];
    // Sorted by id alone, the database would walk the whole log in place of the index on the time.
    const order = { sortfield: ["clock", "auditid"], sortorder: "DESC", limit: 10_000 };
    try {
      const rows = await this.api.get("auditlog", { output, filter, time_from: from, ...order, ...more }, haste);
      return rows.map(entryOf).toSorted(newestFirst);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      await this.#noteFailure(purpose, error);
      return undefined;
    }
  }

  async #noteFailure(purpose: Purpose, error: Refusal): Promise<void> {
    if (error instanceof ApiError && /permission/i.test(error.detail)) this.#isClosed = true;
    if (this.#isClosed || this.#failed.has(purpose)) return;
    this.#failed.add(purpose);
    await this.warn(`Zabbix's audit log gave no answer, so in this run ${doneWithout[purpose]}.`);
  }
}
