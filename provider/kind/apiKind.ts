import { fieldsOf, reflect } from "../../sdk/declare/reflect";
import { refuseIfAny } from "../../sdk/core/refusal";
import { snakeCase } from "../../sdk/core/text";
import { omit, textOf, type Tree } from "../../sdk/core/tree";
import type { Client } from "../api/client";
import { blankRefs, clearedRefs, decode, encode, selections, tooNew } from "./codec";
import type { Declaring } from "./declared";
import { rowsOf } from "./directory";
import { withEntryIds } from "./entryIds";
import type { Change, Kind, Live, Query, Table, Zabbix } from "./kind";
import { fieldsToSend, type Companions } from "./narrowing";

type MaybeAsync<T> = T | Promise<T>;

/** A change, with the part of its body that is sent. */
export interface Sending<Body extends Tree> extends Change<Body> {
  sent: Partial<Body>;
}

/** Where the API departs from what the declaration's marks say. */
interface Quirks<Body extends Tree> extends Partial<Omit<Kind<Body>, "table">> {
  /** More parameters for `get`. */
  select?(api: Client): Tree;
  /** Rewrites a row of `get` into the form that the marks describe. */
  fromRow?(row: Tree, api: Client): Tree;
  /** Completes the decoded body, for the fields marked `api: false`. */
  fromApi?(body: Body, row: Tree, zabbix: Zabbix): MaybeAsync<Body>;
  /** What an update must send beside a changed field, beyond the fields that depend on it by their mark `only`. */
  companions?(api: Client): Companions<Body>;
  /** Completes the encoded parameters of `create`, or of `update`, which has only the fields that are sent. */
  toApi?(params: Tree, change: Sending<Body>, zabbix: Zabbix): MaybeAsync<Tree>;
}

/** What all kinds share whose body is their arguments, and whose fields map to the API's by their marks. */
export function mapped<Body extends Tree>(declaration: Declaring<Body>, quirks: Quirks<NoInfer<Body>>) {
  const schema = reflect(declaration.args);
  // A singleton owns only what it declares, references included.
  const ownsBlankRefs = !declaration.singleton;

  const common = {
    declaration,
    /** A field with no default that the program leaves out is left to the server, but for a reference. */
    view({ spec, live }) {
      const refs = ownsBlankRefs ? blankRefs(schema, spec.body) : [];
      const left = Object.keys(live.body).filter((field) => spec.body[field] === undefined && !refs.includes(field));
      return omit(live.body, ...left);
    },
    async auditedSecret(audited, { spec: { body } }) {
      const fields = Object.entries(fieldsOf(schema, body));
      const [field] = fields.find(([name, { meta }]) => audited.endsWith(`.${meta.api || snakeCase(name)}`)) ?? [];
      return field && body[field] ? [{ field }] : undefined;
    },
    ...quirks,
    check(change, zabbix) {
      refuseIfAny(tooNew(schema, change.spec.body, zabbix.api.version));
      return quirks.check?.(change, zabbix) ?? Promise.resolve();
    },
  } satisfies Partial<Kind<Body>>;

  /** Adds what an update needs to know of the live object: the references to take away, and the entries' ids. */
  function forUpdate(params: Tree, { spec, live }: Change<Body>, api: Client): Tree {
    if (!live) return params;
    const sides = { declared: spec.body, live: live.body, row: quirks.fromRow?.(live.raw!, api) ?? live.raw! };
    const cleared = ownsBlankRefs ? clearedRefs(schema, spec.body, live.body) : {};
    return { ...cleared, ...withEntryIds(schema, params, sides, api.version) };
  }

  return {
    params: (api: Client): Tree => ({ output: "extend", ...selections(schema, api.version), ...quirks.select?.(api) }),

    async bodies(rows: Tree[], zabbix: Zabbix): Promise<Body[]> {
      const prepared = rows.map((row) => quirks.fromRow?.(row, zabbix.api) ?? row);
      const bodies = await decode<Body>(schema, prepared, zabbix);
      return Promise.all(bodies.map((body, index) => quirks.fromApi?.(body, rows[index]!, zabbix) ?? body));
    },

    /** The parameters of `create` or `update` for each change. They are empty when there is nothing to send. */
    async requests(changes: Change<Body>[], zabbix: Zabbix): Promise<Tree[]> {
      const companions = quirks.companions?.(zabbix.api) ?? {};
      const sent = changes.map((change) => fieldsToSend(common, change, companions, zabbix));
      const encoded = await encode(schema, sent, zabbix);
      return Promise.all(
        changes.map(async (change, index) => {
          const params = forUpdate(encoded[index]!, change, zabbix.api);
          const request = (await quirks.toApi?.(params, { ...change, sent: sent[index]! }, zabbix)) ?? params;
          return Object.fromEntries(Object.entries(request).filter(([, value]) => value !== undefined));
        }),
      );
    },

    common,
  };
}

/** Whether there is nothing to send. Blank values do count, as they empty their fields. */
export const isEmpty = (request: Tree): boolean => Object.keys(request).length === 0;

/** A kind with the API's usual `get`, `create`, `update` and `delete`. */
export function apiKind<Body extends Tree>(
  declaration: Declaring<Body>,
  place: Table | ((api: Client) => Table),
  quirks: Quirks<NoInfer<Body>> = {},
): Kind<Body> {
  const table = typeof place === "function" ? place : () => place;
  const { params, bodies, requests, common } = mapped(declaration, quirks);

  const method = (verb: string, api: Client): string => `${table(api).object}.${verb}${table(api).methodSuffix ?? ""}`;

  async function read(query: Query, zabbix: Zabbix): Promise<Live<Body>[]> {
    const { id, name } = table(zabbix.api);
    const rows = await rowsOf(zabbix.api, table(zabbix.api), query, params(zabbix.api));
    const decoded = await bodies(rows, zabbix);
    return rows.map((raw, index) => ({
      id: textOf(raw[id]),
      name: textOf(raw[name]),
      uuid: textOf(raw.uuid),
      body: decoded[index]!,
      raw,
    }));
  }

  return {
    table,
    read,
    async write(changes, zabbix) {
      const { id } = table(zabbix.api);
      const all = await requests(changes, zabbix);
      const updates = changes.flatMap(({ live }, index) =>
        live && !isEmpty(all[index]!) ? { [id]: live.id, ...all[index] } : [],
      );
      const creations = all.filter((_, index) => !changes[index]!.live);
      // Creations come last, as only they cannot be repeated.
      if (updates.length > 0) await zabbix.api.call(method("update", zabbix.api), updates);
      if (creations.length > 0) await zabbix.api.call(method("create", zabbix.api), creations);
    },
    async remove(objects, { api }) {
      await api.call(
        method("delete", api),
        objects.map(({ live }) => live.id),
      );
    },
    ...common,
  };
}

/** A kind of which a server has exactly one. It owns only the declared fields, and `destroy` leaves them as they are. */
export function singletonKind<Body extends Tree>(
  declaration: Declaring<Body>,
  object: string,
  quirks: Quirks<NoInfer<Body>> = {},
): Kind<Body> {
  const { params, bodies, requests, common } = mapped(declaration, quirks);
  return {
    async read(_, zabbix) {
      const raw = await zabbix.api.call(`${object}.get`, params(zabbix.api));
      const [body] = await bodies([raw], zabbix);
      return [{ id: object, name: declaration.noun, body: body!, raw }];
    },
    async write(changes, zabbix) {
      for (const request of await requests(changes, zabbix)) {
        if (!isEmpty(request)) await zabbix.api.call(`${object}.update`, request);
      }
    },
    isUnset: () => true,
    ...common,
  };
}
