import * as pulumi from "@pulumi/pulumi";
import * as zabbix from "pulumi-zabbix";
import { condition, operation } from "pulumi-zabbix";

const idp = new pulumi.Config().get("idp") ?? "https://idp.example.com";

const engineer = new zabbix.Role("Engineer", { type: "ADMIN" });
const managers = new zabbix.UserGroup("Managers", {
  hostGroups: ["Payments", "Search"].map((group) => ({ group, permission: "READ" })),
});

function team(name: string, onCallAddress: string): zabbix.UserGroup {
  const hosts = new zabbix.HostGroup(name);
  const members = new zabbix.UserGroup(name, { hostGroups: [{ group: hosts, permission: "READ_WRITE" }] });

  // Zabbix notifies only those who may see the host. This account may, and cannot log in.
  const pagers = new zabbix.UserGroup(`${name} pagers`, {
    guiAccess: "DISABLED",
    hostGroups: [{ group: hosts, permission: "READ" }],
  });
  const onCall = new zabbix.User(`${name.toLowerCase()}-on-call`, {
    role: "User role",
    groups: [pagers],
    medias: [{ type: "Email", sendto: onCallAddress }],
  });

  const isUrgent = condition.severity.atLeast("HIGH");
  const isWorthALook = condition.severity.atLeast("WARNING").and(condition.timePeriod.in("1-5,09:00-18:00"));
  new zabbix.TriggerAction(`Escalate ${name}`, {
    condition: condition.hostGroup(hosts).and(isUrgent.or(isWorthALook), condition.tagValue("env", "test").not()),
    escPeriod: "10m",
    operations: [
      operation.message({ groups: [members] }),
      operation.message({ users: [onCall], escStepFrom: 2, escStepTo: 0, acknowledged: false }),
      operation.message({
        groups: [managers],
        escStepFrom: 4,
        subject: "Open for {EVENT.AGE}: {EVENT.NAME}",
        message: "{HOST.NAME}\n{ESC.HISTORY}",
      }),
    ],
    recoveryOperations: [operation.notifyAllInvolved()],
    updateOperations: [operation.notifyAllInvolved()],
  });
  return members;
}

const payments = team("Payments", "payments-pager@example.com");
const search = team("Search", "search-pager@example.com");

new zabbix.Saml("sso", {
  idpEntityid: idp,
  ssoUrl: `${idp}/sso`,
  spEntityid: "zabbix",
  usernameAttribute: "email",
  signAssertions: true,
  provisionStatus: "ENABLED",
  groupName: "groups",
  provisionGroups: [
    { name: "team-payments", role: engineer, userGroups: [payments] },
    { name: "team-search", role: engineer, userGroups: [search] },
    { name: "managers", role: "User role", userGroups: [managers] },
  ],
  provisionMedia: [{ name: "Email", type: "Email", attribute: "email" }],
  disabledUserGroup: "Disabled",
});
