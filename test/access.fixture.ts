import { createRequire } from "node:module";
import type { Outputs } from "../provider/lifecycle/record.ts";
import type { Declaration } from "../sdk/declare/declaration.ts";
import { isWrite, type Json } from "./harness/relay.ts";
import type { Zabbix } from "./harness/zabbix.ts";

const built = createRequire(new URL("../dist/", import.meta.url));
const { Lifecycle } = built("./provider/lifecycle/lifecycle") as typeof import("../provider/lifecycle/lifecycle.ts");
const { readSettings } = built("./provider/api/settings") as typeof import("../provider/api/settings.ts");
const { specOf } = built("./sdk/declare/declaration") as typeof import("../sdk/declare/declaration.ts");
const declarations = Object.values(built("./sdk/model") as Record<string, Declaration>);

export const declarationOf = (kind: string): Declaration => declarations.find((it) => it.kind === kind)!;
export const compile = (kind: string, name: string, args: Json) => specOf(declarationOf(kind), args, { name });

export const logsIn = (zabbix: Zabbix, username: string, password: string): Promise<boolean> =>
  zabbix.api("user.login", { username, password }, null).then(Boolean, () => false);

export const ownerOf = (zabbix: Zabbix, token: unknown): Promise<string | undefined> =>
  zabbix.api("user.checkAuthentication", { token }, null).then(
    ({ username }) => username,
    () => undefined,
  );

/** One row of a table, or nothing. */
export async function rowOf(zabbix: Zabbix, table: string, where: string): Promise<Json> {
  const row = await zabbix.sql(`SELECT row_to_json(t) FROM ${table} t WHERE ${where}`);
  return row ? JSON.parse(row) : undefined;
}

export type Resource = [kind: string, name: string, args: Json];

/** The provider's lifecycle, called in the program's order without the engine, for the many cases that need none. */
export class Stack {
  readonly state = new Map<string, Outputs>();
  readonly zabbix: Zabbix;
  settings: Record<string, string>;

  constructor(zabbix: Zabbix, settings: Record<string, string> = { token: zabbix.token }) {
    this.zabbix = zabbix;
    this.settings = settings;
  }

  lifecycle(print: (text: string) => unknown = () => {}) {
    const settings: Record<string, string> = { url: this.zabbix.relay.url, ...this.settings };
    return new Lifecycle(
      () => readSettings((name) => settings[name]),
      async ({ text }) => void print(text),
    );
  }

  preview(...program: Resource[]) {
    return this.#run(program, false);
  }

  up(...program: Resource[]) {
    return this.#run(program, true);
  }

  async #run(program: Resource[], applies: boolean) {
    const { calls } = this.zabbix.relay;
    const result = { output: "", changes: 0, writes: [] as string[] };
    const start = calls.length;
    const lifecycle = this.lifecycle((text) => (result.output += `${text}\n`));
    for (const [kind, name, { adopt, ...args }] of program) {
      const request = { kind, adopt, secrets: [], spec: compile(kind, name, args) };
      const outputs = this.state.get(name);
      await lifecycle.check(request, { isNew: !outputs });
      if (outputs && !(await lifecycle.diff(outputs, request)).changes) continue;
      result.changes++;
      if (applies) this.state.set(name, await lifecycle.apply(request, outputs));
    }
    for (const [name, outputs] of [...this.state].toReversed()) {
      if (!applies || program.some((resource) => resource[1] === name)) continue;
      await lifecycle.delete(outputs);
      this.state.delete(name);
    }
    result.writes = calls
      .slice(start)
      .filter(isWrite)
      .map(({ method }) => method);
    return result;
  }
}
