import { authentication } from "../../../sdk/model/access/authentication";
import { refuseIfAny } from "../../../sdk/core/refusal";
import { omit } from "../../../sdk/core/tree";
import { disabledGroupProblems } from "./defaults";
import { explainLeftOut } from "../../kind/leftOut";
import { refuseLockOut } from "./lockOut";
import { singletonKind } from "../../kind/apiKind";

export const kind = singletonKind(authentication, "authentication", {
  settingsAuditType: 42,
  explain: explainLeftOut,
  fromRow: (row) => ({ ldap_auth_enabled: row.ldap_configured, ...row }),
  toApi: (request, _, { api }) =>
    api.supports("userDirectories") || request.ldap_auth_enabled === undefined
      ? request
      : { ...omit(request, "ldap_auth_enabled"), ldap_configured: request.ldap_auth_enabled },

  async check(change, zabbix) {
    const { body } = change.spec;
    const all = { ...change.live!.body, ...body };
    const usesLdap = all.ldapAuthEnabled === "YES";
    const faults: [holds: boolean, text: string][] = [
      [all.authenticationType === "LDAP" && !usesLdap, "authenticationType LDAP needs ldapAuthEnabled."],
      [
        usesLdap && !all.ldapDirectory && zabbix.api.supports("userDirectories"),
        "ldapDirectory is required with ldapAuthEnabled.",
      ],
      [all.mfaStatus === "ENABLED" && !all.mfa, "mfa is required with mfaStatus ENABLED."],
      [
        change.live!.body.httpAuthEnabled === undefined && Object.keys(body).some((field) => field.startsWith("http")),
        "this frontend does not allow HTTP authentication. Remove the http fields, or set $ALLOW_HTTP_AUTH there.",
      ],
    ];
    refuseIfAny([
      ...faults.flatMap(([holds, text]) => (holds ? text : [])),
      ...(await disabledGroupProblems(body, usesLdap && all.ldapJitStatus === "ENABLED", zabbix)),
    ]);
    await refuseLockOut(authentication.kind, change, zabbix);
  },
});
