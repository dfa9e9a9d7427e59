import { hostEncryption, usesMode } from "../../../sdk/model/access/encryption";
import { Refusal } from "../../../sdk/core/refusal";
import type { BodyOf } from "../../../sdk/declare/declaration";
import { textOf } from "../../../sdk/core/tree";
import { apiKind } from "../../kind/apiKind";
import { keyedKind, noKey } from "../../kind/keyedKind";
import type { Kind } from "../../kind/kind";

const keyed = keyedKind((withKey) =>
  apiKind(
    hostEncryption,
    { object: "host", auditType: 4, id: "hostid", name: "host", many: true },
    {
      select: () => ({ output: ["hostid", "host", "tls_connect", "tls_accept", "tls_issuer", "tls_subject"] }),
      fromApi: (body, { host }) => ({ ...body, host: textOf(host) }),
      toApi: withKey,
    },
  ),
);

export const kind: Kind<BodyOf<typeof hostEncryption>> = {
  ...keyed,
  attached: true,
  isUnset: ({ body }) => !usesMode(body, "PSK") && !usesMode(body, "CERT"),
  async write(changes, zabbix) {
    const absent = changes.find(({ live }) => !live);
    if (absent) throw new Refusal(await zabbix.directory.absence("Host", absent.spec.name));
    await keyed.write(changes, zabbix);
  },
  async remove(objects, { api }) {
    const none = { tls_connect: 1, tls_accept: 1, tls_issuer: "", tls_subject: "", ...noKey };
    await api.call(
      "host.update",
      objects.map(({ live }) => ({ hostid: live.id, ...none })),
    );
  },
};
