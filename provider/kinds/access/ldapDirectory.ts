import { ldapDirectory } from "../../../sdk/model/access/directories";
import { namesOf, releasing } from "./defaults";
import { apiKind } from "../../kind/apiKind";
import { directoryDeletion } from "../deletion/accounts";

const type = { idp_type: 1 };

const plain = apiKind(
  ldapDirectory,
  {
    object: "userdirectory",
    auditType: 49,
    id: "userdirectoryid",
    name: "name",
    params: { filter: type },
    unfiltered: true,
  },
  // Zabbix asks for the password again when the host changes.
  {
    deletionEffects: directoryDeletion,
    toApi: (request, { spec: { body } }) => ({
      ...request,
      ...type,
      bind_password: body.bindPassword ?? (body.bindDn ? undefined : ""),
    }),
  },
);

export const kind = releasing(plain, {
  field: "ldapDirectory",
  id: "ldap_userdirectoryid",
  successors: (zabbix) => namesOf(ldapDirectory.kind, zabbix),
  off: { authenticationType: "INTERNAL", ldapAuthEnabled: "NO" },
});
