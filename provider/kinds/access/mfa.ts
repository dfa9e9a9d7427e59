import { mfa } from "../../../sdk/model/access/authentication";
import { entries, textOf } from "../../../sdk/core/tree";
import type { BodyOf } from "../../../sdk/declare/declaration";
import { namesOf, releasing } from "./defaults";
import { apiKind } from "../../kind/apiKind";
import { mfaDeletion } from "../deletion/accounts";
import { effectIfAny, type Effect } from "../../kind/effect";
import type { Change, Zabbix } from "../../kind/kind";

type Method = BodyOf<typeof mfa>;

const enrolledBy = ["type", "hashFunction", "codeLength"] as const;

/** Zabbix forgets the users' secrets when the way to compute a code changes. It does not tell who has enrolled. */
async function effects({ spec, live }: Change<Method>, { api }: Zabbix): Promise<Effect[]> {
  const field = enrolledBy.find((it) => spec.body[it] !== live!.body[it]);
  if (!field || live!.body.type !== "TOTP") return [];
  const [row] = await api.get("mfa", { output: ["mfaid"], mfaids: [live!.id], selectUsrgrps: ["usrgrpid"] });
  const usrgrpids = entries(row?.usrgrps).map(({ usrgrpid }) => usrgrpid);
  const users = await api.get("user", { output: ["username"], usrgrpids, sortfield: "username" });
  return effectIfAny({
    type: "OTHERS_CHANGED",
    path: [{ field }],
    action: "ends any enrolment in this method of",
    objects: users.map(({ username }) => ({ noun: "user", name: textOf(username) })),
  });
}

export const kind = releasing(
  apiKind(
    mfa,
    { object: "mfa", auditType: 54, id: "mfaid", name: "name", unfiltered: true },
    { effects, deletionEffects: mfaDeletion },
  ),
  {
    field: "mfa",
    id: "mfaid",
    successors: (zabbix) => namesOf(mfa.kind, zabbix),
    off: { mfaStatus: "DISABLED" },
  },
);
