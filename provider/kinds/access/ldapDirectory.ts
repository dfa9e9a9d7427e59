import { ldapDirectory } from "../../../sdk/model/access/directories";
import { namesOf, releasing } from "./defaults";
import { effectsOnMedia, provisionedAttributes } from "./provisioning";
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
  {
    deletionEffects: directoryDeletion,
    companions: () => ({
      // Zabbix asks for the password again when the host changes.
      host: ["bindPassword"],
      provisionStatus: [...provisionedAttributes, "groupBasedn", "groupMember", "groupMembership", "userRefAttr"],
    }),
    toApi(request, { spec: { body }, sent, live, previous }) {
      const touchesLogin =
        sent.host !== undefined || sent.bindDn !== undefined || previous?.body.bindPassword !== undefined;
      const dropsPassword = touchesLogin && !body.bindDn && body.bindPassword === undefined;
      return { ...request, ...(!live && type), ...(dropsPassword && { bind_password: "" }) };
    },
    effects: (change, zabbix) => effectsOnMedia(ldapDirectory, change, zabbix),
  },
);

export const kind = releasing(plain, {
  field: "ldapDirectory",
  id: "ldap_userdirectoryid",
  successors: (zabbix) => namesOf(ldapDirectory.kind, zabbix),
  off: { authenticationType: "INTERNAL", ldapAuthEnabled: "NO" },
});
