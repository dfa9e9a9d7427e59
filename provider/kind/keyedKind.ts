import type { z } from "zod";
import { usesMode, type encryptionFields } from "../../sdk/model/access/encryption";
import { Refusal } from "../../sdk/core/refusal";
import { omit, type Tree } from "../../sdk/core/tree";
import { ApiError } from "../api/errors";
import type { Change, Kind, Zabbix } from "./kind";

type Keyed = Pick<z.output<z.ZodObject<typeof encryptionFields>>, "pskIdentity" | "psk">;

export const noKey = { tls_psk_identity: "", tls_psk: "" };
const pairOf = ({ pskIdentity, psk }: Keyed): string => JSON.stringify([pskIdentity, psk]);
const isKeyClash = (error: unknown): error is ApiError => error instanceof ApiError && /\/tls_psk"/.test(error.detail);

/** A kind with a pre-shared key. `make` gets what its `toApi` must pass every request through. */
export function keyedKind<Body extends Keyed>(
  make: (withKey: (request: Tree, change: Change<Keyed>, zabbix: Zabbix) => Tree) => Kind<Body>,
): Kind<Body> {
  /** The key that each object has been sent in this run. Sent again after its record is taken, it would look like drift. */
  const sentKeys = new WeakMap<Zabbix, Map<string, string>>();

  function sentIn(zabbix: Zabbix): Map<string, string> {
    if (!sentKeys.has(zabbix)) sentKeys.set(zabbix, new Map());
    return sentKeys.get(zabbix)!;
  }

  function needsKey({ spec, live, previous }: Change<Keyed>, zabbix: Zabbix): boolean {
    const hasIt = [previous && pairOf(previous.body), sentIn(zabbix).get(spec.name)].includes(pairOf(spec.body));
    return spec.body.psk !== undefined && !(hasIt && live && usesMode(live.body, "PSK"));
  }

  const plain = make((request, change, zabbix) => {
    const { pskIdentity, psk } = change.spec.body;
    if (needsKey(change, zabbix)) return { ...request, tls_psk_identity: pskIdentity, tls_psk: psk };
    // Zabbix 6.0 refuses modes without PSK while there is a key.
    const dropsKey = !psk && (request.tls_connect !== undefined || request.tls_accept !== undefined);
    return dropsKey ? { ...request, ...noKey } : omit(request, ...Object.keys(noKey));
  });

  /** The program's other objects of this kind with the same identities, each with the new key and nothing else. */
  async function keySharersOf(keyed: Change<Body>[], changes: Change<Body>[], zabbix: Zabbix): Promise<Change<Body>[]> {
    const keys = new Map(keyed.flatMap(({ keySharers, spec }) => keySharers.map((name) => [name, spec.body] as const)));
    for (const { spec } of changes) keys.delete(spec.name);
    if (keys.size === 0) return [];
    return (await plain.read({ names: [...keys.keys()] }, zabbix))
      .filter(({ body }) => usesMode(body, "PSK"))
      .map((live) => {
        const { pskIdentity, psk } = keys.get(live.name)!;
        return { spec: { name: live.name, body: { ...live.body, pskIdentity, psk } }, live, memo: {}, keySharers: [] };
      })
      .filter((change) => needsKey(change, zabbix));
  }

  return {
    ...plain,
    /** Zabbix does not give the identity back either. */
    view: (managed) => ({
      ...plain.view!(managed),
      pskIdentity: usesMode(managed.live.body, "PSK") ? managed.spec.body.pskIdentity : undefined,
    }),
    async write(changes, zabbix) {
      const keyed = changes.filter((change) => needsKey(change, zabbix));
      const send = async (keySharers: Change<Body>[]): Promise<void> => {
        await plain.write([...changes, ...keySharers], zabbix);
        for (const { spec } of [...keyed, ...keySharers]) sentIn(zabbix).set(spec.name, pairOf(spec.body));
      };
      try {
        await send([]).catch(async (error: unknown) => {
          // An identity has one key, so all that use it change in one call.
          const keySharers = isKeyClash(error) ? await keySharersOf(keyed, changes, zabbix) : [];
          if (keySharers.length === 0) throw error;
          await send(keySharers);
        });
      } catch (error) {
        if (!isKeyClash(error)) throw error;
        throw new Refusal(
          "psk: a host, a proxy or autoregistration has the same pskIdentity with another key, and is outside this " +
            "stack or of another kind. Give the new key a new identity.",
        );
      }
    },
  };
}
