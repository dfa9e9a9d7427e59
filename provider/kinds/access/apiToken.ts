import { rmSync } from "node:fs";
import { apiToken, secondsOf, tokenName } from "../../../sdk/model/access/apiToken";
import { Refusal } from "../../../sdk/core/refusal";
import { quote } from "../../../sdk/core/text";
import { omit, textOf, type Tree } from "../../../sdk/core/tree";
import type { BodyOf } from "../../../sdk/declare/declaration";
import { lockedOut } from "./lockOut";
import { forecastOf } from "./forecast";
import { readTokenFile, writeTokenFile } from "./tokenFile";
import { apiKind } from "../../kind/apiKind";
import type { Change, Managed, Kind, Live, Query, Zabbix } from "../../kind/kind";

type Token = BodyOf<typeof apiToken>;

type Memo = {
  token?: string;
  /** The `rotate` that the token was made for. */
  rotate?: string;
  /** The file that was last written, and the value that it got. */
  file?: string;
  holds?: string;
};

const plain = apiKind(
  apiToken,
  { object: "token", auditType: 45, id: "tokenid", name: "name" },
  { toApi: (request, { live }) => (live ? omit(request, "userid") : request) },
);

async function read(query: Query, zabbix: Zabbix): Promise<Live<Token>[]> {
  // Either name may have a slash of its own.
  const endings = (name: string): string[] => [...name.matchAll(/\//g)].map(({ index }) => name.slice(index + 1));
  const found = await plain.read("ids" in query ? query : { names: query.names.flatMap(endings) }, zabbix);
  const named = found.map((live) => ({ ...live, name: tokenName(live.body.user, live.body.name) }));
  return named.filter(({ name }) => "ids" in query || query.names.includes(name));
}

async function opens(value: string | undefined, live: Live | undefined, { api }: Zabbix): Promise<boolean> {
  if (!live || !/^[\da-f]{64}$/.test(textOf(value))) return false;
  return (await api.get("token", { output: ["tokenid"], tokenids: [live.id], token: value })).length > 0;
}

const ownToken = ({ api }: Zabbix): string | undefined => api.session.settings.token?.trim();
const stored = (path: string | undefined): string | undefined => (path ? readTokenFile(path)?.value : undefined);

/** The value that the token has on the server, if the state, the file or the provider's own settings know it. */
async function presentValue({ spec, live, memo }: Change<Token, Memo>, zabbix: Zabbix): Promise<string | undefined> {
  for (const value of new Set([memo.token, stored(spec.body.storeAt), ownToken(zabbix)])) {
    if (await opens(value, live, zabbix)) return value;
  }
  return undefined;
}

const isRotated = ({ spec, memo }: Change<Token, Memo>): boolean =>
  memo.token !== undefined && textOf(memo.rotate) !== textOf(spec.body.rotate);

async function refuseOthersFile({ spec, live, memo, formerMemo }: Change<Token, Memo>, zabbix: Zabbix): Promise<void> {
  const value = stored(spec.body.storeAt);
  if (value === undefined || [memo.token, memo.holds, formerMemo?.holds].includes(value)) return;
  if (await opens(value, live, zabbix)) return;
  const path = quote(textOf(spec.body.storeAt));
  throw new Refusal(`storeAt: ${path} exists and does not hold this token. Move it away, or choose another path.`);
}

function removeFile({ file, holds }: Memo): void {
  if (file && stored(file) === holds) rmSync(file);
}

async function check(change: Change<Token, Memo>, zabbix: Zabbix): Promise<string[]> {
  const { spec, live } = change;
  const { expiresAt, status, user } = spec.body;
  if (expiresAt !== live?.body.expiresAt && expiresAt !== "NEVER" && secondsOf(expiresAt) * 1000 <= Date.now()) {
    throw new Refusal("expiresAt is in the past. Give a later date, or use status DISABLED.");
  }
  await refuseOthersFile(change, zabbix);
  if (!live) return [];
  const hasNewOwner = (await forecastOf(zabbix).idOf("User", user)) !== live.raw!.userid && user !== live.body.user;
  const isRenewed = hasNewOwner || isRotated(change) || !(await presentValue(change, zabbix));
  if ((isRenewed || status === "DISABLED") && (await opens(ownToken(zabbix), live, zabbix))) {
    throw await lockedOut(zabbix, `its token would ${isRenewed ? "get a new value" : "be disabled"}`);
  }
  return isRenewed ? ["up gives it a new value, and the present one stops working."] : [];
}

async function generate({ id }: Live, { api }: Zabbix): Promise<string> {
  const [generated] = await api.call<Tree[]>("token.generate", [id]);
  return textOf(generated!.token);
}

async function writeOne(change: Change<Token, Memo>, zabbix: Zabbix): Promise<void> {
  const { spec, memo } = change;
  const { rotate, storeAt, user } = spec.body;
  await refuseOthersFile(change, zabbix);
  memo.file ??= change.formerMemo?.file;
  memo.holds ??= change.formerMemo?.holds;
  const [owner] = await zabbix.directory.require("User", [user]);
  if (change.live && change.live.raw!.userid !== owner) {
    await zabbix.api.call("token.delete", [change.live.id]);
    change.live = undefined;
  }
  await plain.write([change], zabbix);
  change.live ??= (await read({ names: [spec.name] }, zabbix))[0];

  const present = await presentValue(change, zabbix);
  const token = present && !isRotated(change) ? present : await generate(change.live!, zabbix);
  memo.token = token;
  memo.rotate = rotate;

  if (storeAt) writeTokenFile(storeAt, token);
  if (memo.file !== storeAt) removeFile(memo);
  memo.file = storeAt;
  memo.holds = storeAt ? token : undefined;
}

function faultOfFile(path: string, token: string | undefined): string | undefined {
  const file = readTokenFile(path);
  if (!file) return "missing";
  if (file.value !== token) return "changed";
  return file.isPrivate ? undefined : "open to other users";
}

function view({ live, memo }: Managed<Token, Memo>): Tree {
  if (!memo.file) return { ...live.body, rotate: memo.rotate };
  const fault = faultOfFile(memo.file, memo.token);
  return { ...live.body, rotate: memo.rotate, storeAt: fault ? `${memo.file} (the file is ${fault})` : memo.file };
}

export const kind: Kind<Token, Memo> = {
  ...plain,
  read,
  check,
  view,
  recognises: ({ live, memo }, zabbix) => opens(memo.token, live, zabbix),
  auditedSecret: async (field) => (field === "token.token" ? [{ field: "token" }] : undefined),
  /** Whether the value changes is for `check` to say: none is ever sent. */
  async explain(found) {
    found.edits = found.edits.filter(({ path }) => path[0]!.field !== "token");
  },
  async write(changes, zabbix) {
    for (const change of changes) await writeOne(change, zabbix);
  },
  async remove(objects, zabbix) {
    for (const { live } of objects) {
      if (await opens(ownToken(zabbix), live, zabbix)) throw await lockedOut(zabbix, "its token would be deleted");
    }
    await plain.remove!(objects, zabbix);
    for (const { memo } of objects) removeFile(memo);
  },
};
