import { applies } from "../../sdk/declare/conditional";
import { fieldsOf, reflect } from "../../sdk/declare/reflect";
import { refuseIfAny } from "../../sdk/core/refusal";
import { snakeCase } from "../../sdk/core/text";
import { omit, textOf, type Tree } from "../../sdk/core/tree";
import type { Client } from "../api/client";
import { decode, encode, selections, tooNew } from "./codec";
import type { Declaring } from "./declared";
import { rowsOf } from "./directory";
import type { Change, Kind, Live, Query, Table, Zabbix } from "./kind";

type MaybeAsync<T> = T | Promise<T>;

/** Where the API departs from what the declaration's marks say. */
interface Quirks<Body extends Tree> extends Partial<Omit<Kind<Body>, "table">> {
  /** More parameters for `get`. */
  select?(api: Client): Tree;
  /** Rewrites a row of `get` into the form that the marks describe. */
  fromRow?(row: Tree, api: Client): Tree;
  /** Completes the decoded body, for the fields marked `api: false`. */
  fromApi?(body: Body, row: Tree, zabbix: Zabbix): MaybeAsync<Body>;
  /** Completes the encoded parameters of `create` or `update`. */
  toApi?(params: Tree, change: Change<Body>, zabbix: Zabbix): MaybeAsync<Tree>;
}

/** What all kinds share whose body is their arguments, and whose fields map to the API's by their marks. */
function mapped<Body extends Tree>(declaration: Declaring<Body>, quirks: Quirks<Body>) {
  const schema = reflect(declaration.args);
  const blankRefs = (body: Tree): [field: string, api: string][] =>
    Object.entries(declaration.singleton ? {} : fieldsOf(schema, body))
      .filter(([field, { meta }]) => meta.ref && meta.api !== false && body[field] === undefined)
      .filter(([, field]) => applies(field, body))
      .map(([field, { meta }]) => [field, meta.api || snakeCase(field)]);

  return {
    params: (api: Client): Tree => ({ output: "extend", ...selections(schema, api.version), ...quirks.select?.(api) }),

    async bodies(rows: Tree[], zabbix: Zabbix): Promise<Body[]> {
      const prepared = rows.map((row) => quirks.fromRow?.(row, zabbix.api) ?? row);
      const bodies = await decode<Body>(schema, prepared, zabbix);
      return Promise.all(bodies.map((body, index) => quirks.fromApi?.(body, rows[index]!, zabbix) ?? body));
    },

    async requests(changes: Change<Body>[], zabbix: Zabbix): Promise<Tree[]> {
      const bodies = changes.map(({ spec: { body }, previous }) => {
        const isSentAlready = ([field, { meta }]: [string, { meta: { secrecy?: string } }]): boolean =>
          meta.secrecy === "writeOnly" && previous?.body[field] === body[field];
        return omit(
          body,
          ...Object.entries(fieldsOf(schema, body))
            .filter(isSentAlready)
            .map(([field]) => field),
        );
      });
      const encoded = await encode(schema, bodies, zabbix);
      return Promise.all(
        changes.map((change, index) => {
          const cleared = blankRefs(change.spec.body).filter(([field]) => change.live?.body[field] !== undefined);
          const params = { ...Object.fromEntries(cleared.map(([, name]) => [name, "0"])), ...encoded[index] };
          return quirks.toApi?.(params, change, zabbix) ?? params;
        }),
      );
    },

    common: {
      declaration,
      /** A field with no default that the program leaves out is left to the server, but for a reference. */
      view({ spec, live }) {
        const refs = blankRefs(spec.body).map(([field]) => field);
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
    } satisfies Partial<Kind<Body>>,
  };
}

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
      const updates = changes.flatMap(({ live }, index) => (live ? { [id]: live.id, ...all[index] } : []));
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
        if (Object.keys(request).length > 0) await zabbix.api.call(`${object}.update`, request);
      }
    },
    isUnset: () => true,
    ...common,
  };
}
