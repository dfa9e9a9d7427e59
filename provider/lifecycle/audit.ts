import { entries, isTree, textOf, type Tree } from "../../sdk/core/tree";
import type { Client } from "../api/client";
import { ApiError } from "../api/errors";
import type { Difference } from "../diff/diff";
import type { Kind } from "../kind/kind";

const actions = { update: 1, delete: 2 };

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
  resource: string;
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

/** Zabbix's audit log. It may be off, trimmed or closed to the user, so it is evidence only of what it holds. */
export class AuditLog {
  readonly #secretWrites = new Map<number, Promise<AuditEntry[] | undefined>>();
  #isClosed = false;

  constructor(readonly api: Client) {}

  /** Whether the log shows the object being renamed from `name`; nothing when it does not know the object. */
  async wasNamed(kind: Kind, id: string, name: string): Promise<boolean | undefined> {
    const found = await this.#entries(this.#about(kind, id));
    const field = `.${kind.table?.(this.api).name}`;
    const renames = ({ details }: AuditEntry): boolean =>
      Object.entries(details).some(
        ([key, values]) => key.endsWith(field) && Array.isArray(values) && values.includes(name),
      );
    return found?.length ? found.some(renames) : undefined;
  }

  /** The writes to an object's secret fields, newest first. Unless `fresh`, one call serves a whole kind. */
  async secretWrites(kind: Kind, id: string, fresh: boolean): Promise<AuditEntry[] | undefined> {
    const filter = this.#about(kind, id);
    if (!filter) return undefined;
    const read = (only: Tree) => this.#entries({ ...only, action: actions.update }, { search: { details: "******" } });
    if (fresh) return read(filter);
    const { resourcetype, resourceid } = filter;
    if (!this.#secretWrites.has(resourcetype)) this.#secretWrites.set(resourcetype, read({ resourcetype }));
    return (await this.#secretWrites.get(resourcetype))?.filter(
      ({ resource }) => !resourceid || resource === resourceid,
    );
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
      const found = await Promise.all(all.map((filter) => this.#entries(filter, { time_from: time, limit: 1 })));
      return found.flatMap((it) => it ?? []).toSorted((a, b) => (a.id < b.id ? 1 : -1))[0];
    } catch (error) {
      if (error instanceof ApiError) return undefined;
      throw error;
    }
  }

  /** Settings have no number for an id. */
  #about(kind: Kind, id: string): { resourcetype: number; resourceid?: string } | undefined {
    const isNumbered = /^\d+$/.test(id);
    const resourcetype = isNumbered ? kind.table?.(this.api).auditType : kind.settingsAuditType;
    return resourcetype === undefined ? undefined : { resourcetype, ...(isNumbered && { resourceid: id }) };
  }

  async #entries(filter: Tree | undefined, more: Tree = {}): Promise<AuditEntry[] | undefined> {
    if (!filter || this.#isClosed) return undefined;
    const output = ["auditid", "resourceid", "username", "clock", "details"];
    try {
      const order = { sortfield: "auditid", sortorder: "DESC", limit: 10_000 };
      return (await this.api.get("auditlog", { output, filter, ...order, ...more })).map((row) => ({
        id: textOf(row.auditid),
        resource: textOf(row.resourceid),
        user: textOf(row.username),
        time: new Date(Number(row.clock) * 1000),
        details: detailsOf(textOf(row.details)),
      }));
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      this.#isClosed = /permission/i.test(error.detail);
      return undefined;
    }
  }
}
