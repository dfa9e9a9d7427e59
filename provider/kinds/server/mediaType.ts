import { inNewestSpelling, mediaType } from "../../../sdk/model/server/mediaType";
import { refuseIfAny } from "../../../sdk/core/refusal";
import type { Spec } from "../../../sdk/core/spec";
import { omit, textOf, type Tree } from "../../../sdk/core/tree";
import { atLeast } from "../../../sdk/core/version";
import { diff } from "../../diff/diff";
import { bodyFor } from "../../kind/transfer";
import { isEmpty } from "../../kind/apiKind";
import { importedKind } from "../../kind/importedKind";
import type { Change, Kind, Zabbix } from "../../kind/kind";
import { mediaTypeDeletion } from "../deletion/accounts";
import { updateFor } from "./mediaTypeUpdate";

function expected({ body }: Spec, { api }: Zabbix): Tree {
  const isOlder = !atLeast(textOf(body.format), "7.0");
  return bodyFor(api, "media_types", isOlder ? { ...inNewestSpelling(body), format: "7.0" } : body);
}

/** A new installation's Gmail lacks its login: it can be adopted as it is, but not written. */
async function check({ spec, live }: Change, zabbix: Zabbix): Promise<void> {
  const body = omit(expected(spec, zabbix), "format");
  if (body.type !== "EMAIL" || (live && diff(omit(live.body, "format"), body, mediaType.shape).length === 0)) return;
  const provider = textOf(body.provider ?? "GENERIC_SMTP");
  const login = provider !== "GENERIC_SMTP" && body.smtp_authentication === "PASSWORD" ? ["username", "password"] : [];
  refuseIfAny([
    ...login.filter((field) => !body[field]).map((field) => `${field} is required with provider ${provider}.`),
    ...(body.smtp_helo || zabbix.api.supports("optionalSmtpHelo")
      ? []
      : [`smtpHelo is required on Zabbix ${zabbix.api.version}.`]),
  ]);
}

// OAuth tokens, which the server renews by itself, are in no export and so are never compared.
const imported = importedKind(
  mediaType,
  { object: "mediatype", auditType: 3, id: "mediatypeid", name: "name" },
  {
    // Debian's 7.0 leaves the password out of an export.
    output: ["passwd"],
    fromExport: (body, { passwd }) => ({ ...body, ...(passwd && { password: passwd }) }),
    expected,
    check,
    deletionEffects: mediaTypeDeletion,
  },
);

export const kind: Kind = {
  ...imported,
  async write(changes, zabbix) {
    const updates: Tree[] = [];
    const imports: Change[] = [];
    for (const change of changes) {
      const { spec, live } = change;
      const params = live && updateFor(live.body, expected(spec, zabbix));
      if (!params) imports.push(change);
      else if (!isEmpty(params)) updates.push({ mediatypeid: live.id, ...params });
    }
    if (updates.length > 0) await zabbix.api.call("mediatype.update", updates);
    if (imports.length > 0) await imported.write(imports, zabbix);
  },
};
