import { hostEncryption, usesMode } from "../../sdk/model/access/encryption";
import { Refusal } from "../../sdk/refusal";
import { omit, type Tree } from "../../sdk/tree";
import { ApiError } from "../api/errors";
import { apiKind } from "./shared/apiKind";
import type { Change, Kind, Zabbix } from "./shared/kind";

const noKey = { tls_psk_identity: "", tls_psk: "" };
const pairOf = ({ pskIdentity, psk }: Tree): string => JSON.stringify([pskIdentity, psk]);

/** The key that each host has been sent in this run. Sent again after its record is taken, it would look like drift. */
const sentKeys = new WeakMap<Zabbix, Map<string, string>>();

function sentIn(zabbix: Zabbix): Map<string, string> {
  if (!sentKeys.has(zabbix)) sentKeys.set(zabbix, new Map());
  return sentKeys.get(zabbix)!;
}

function needsKey({ spec, live, previous }: Change, zabbix: Zabbix): boolean {
  const hasIt = [previous && pairOf(previous.body), sentIn(zabbix).get(spec.name)].includes(pairOf(spec.body));
  return spec.body.psk !== undefined && !(hasIt && usesMode(live!.body, "PSK"));
}

const plain = apiKind(
  hostEncryption,
  { object: "host", id: "hostid", name: "host", many: true },
  {
    select: () => ({ output: ["hostid", "host", "tls_connect", "tls_accept", "tls_issuer", "tls_subject"] }),
    fromApi: (body, { host }) => ({ host, ...body }),
    toApi(request, change, zabbix) {
      const { psk } = change.spec.body;
      if (!psk) return { ...request, ...noKey };
      return needsKey(change, zabbix) ? { ...request, tls_psk: psk } : omit(request, ...Object.keys(noKey));
    },
  },
);

/** The program's other hosts with the same identities, each with the new key and nothing else. */
async function kinOf(keyed: Change[], changes: Change[], zabbix: Zabbix): Promise<Change[]> {
  const keys = new Map(keyed.flatMap(({ kin, spec }) => kin.map((name) => [name, spec.body] as const)));
  for (const { spec } of changes) keys.delete(spec.name);
  return (await plain.read({ names: [...keys.keys()] }, zabbix))
    .filter(({ body }) => usesMode(body, "PSK"))
    .map((live) => {
      const { pskIdentity, psk } = keys.get(live.name)!;
      return { spec: { name: live.name, body: { ...live.body, pskIdentity, psk } }, live, memo: {}, kin: [] };
    })
    .filter((change) => needsKey(change, zabbix));
}

const isKeyClash = (error: unknown): error is ApiError => error instanceof ApiError && /\/tls_psk"/.test(error.detail);

async function write(changes: Change[], zabbix: Zabbix): Promise<void> {
  const absent = changes.find(({ live }) => !live);
  if (absent) throw new Refusal(await zabbix.directory.absence("Host", absent.spec.name));
  const keyed = changes.filter((change) => needsKey(change, zabbix));
  const send = async (kin: Change[]): Promise<void> => {
    await plain.write([...changes, ...kin], zabbix);
    for (const { spec } of [...keyed, ...kin]) sentIn(zabbix).set(spec.name, pairOf(spec.body));
  };
  try {
    await send([]).catch(async (error: unknown) => {
      // An identity has one key, so all hosts that use it change in one call.
      const kin = isKeyClash(error) ? await kinOf(keyed, changes, zabbix) : [];
      if (kin.length === 0) throw error;
      await send(kin);
    });
  } catch (error) {
    if (!isKeyClash(error)) throw error;
    throw new Refusal(
      "psk: a host, a proxy or autoregistration that is not among this stack's hosts has the same pskIdentity with " +
        "another key. Give the new key a new identity.",
    );
  }
}

export const kind: Kind = {
  ...plain,
  attached: true,
  vacant: ({ body }) => !usesMode(body, "PSK") && !usesMode(body, "CERT"),
  /** Zabbix does not give the identity back either. */
  view: ({ spec, live }) => ({
    ...live.body,
    pskIdentity: usesMode(live.body, "PSK") ? spec.body.pskIdentity : undefined,
  }),
  write,
  async remove(objects, { api }) {
    const none = { tls_connect: 1, tls_accept: 1, tls_issuer: "", tls_subject: "", ...noKey };
    await api.call(
      "host.update",
      objects.map(({ live }) => ({ hostid: live.id, ...none })),
    );
  },
};
