import { Refusal } from "../../../sdk/core/refusal";
import { quote } from "../../../sdk/core/text";
import type { BodyOf } from "../../../sdk/declare/declaration";
import { role as roleDeclaration } from "../../../sdk/model/access/role";
import type { Change, Zabbix } from "../../kind/kind";
import { addToForecast, forecastOf, type Forecast } from "./forecast";

/** Without these, the next run could not undo the change. */
const vitalMethods = ["role.get", "role.update", "user.get", "usergroup.get", "authentication.get"];

function denies({ mode, methods: masks = [] }: BodyOf<typeof roleDeclaration>["api"], method: string): boolean {
  const [object, verb] = method.split(".");
  const isListed = ["*", "*.*", `${object}.*`, `*.${verb}`, method].some((mask) => masks.includes(mask));
  return masks.length > 0 && isListed === (mode === "DENY");
}

/** The facts about the provider's own user that it may not come by through its own writes. */
async function lockOutFacts(forecast: Forecast): Promise<string[]> {
  const self = await forecast.self();
  const [groups, role] = await Promise.all([forecast.groupsOf(self), forecast.bodyOf(roleDeclaration, self.role)]);
  const denied = vitalMethods.filter((method) => role && denies(role.api, method));
  const facts: [holds: boolean, text: string][] = [
    [groups.some(({ usersStatus }) => usersStatus === "DISABLED"), "it would be in a disabled group"],
    [groups.some(({ guiAccess }) => guiAccess === "DISABLED"), "it would be in a group with guiAccess DISABLED"],
    [role?.type !== "SUPER_ADMIN", "its role would no longer be of type SUPER_ADMIN"],
    [role?.api.access === "NO", "its role would have no API access"],
    [denied.length > 0, `its role would deny ${denied.join(", ")}`],
  ];
  if (forecast.zabbix.api.session.current) {
    const { mfaStatus } = await forecast.settings();
    const needsMfa = mfaStatus === "ENABLED" && groups.some((group) => group.mfaStatus === "ENABLED");
    facts.push(
      [needsMfa, "it logs in by password, and would be asked for a second factor"],
      [true, `it logs in by password, and would be switched to ${await forecast.methodFor(groups)} authentication`],
    );
  }
  return facts.flatMap(([holds, text]) => (holds ? text : []));
}

export async function lockedOut({ api }: Zabbix, ...reasons: string[]): Promise<Refusal> {
  const { username } = await api.account();
  const remedy = "Make this change with a token of another super admin.";
  return new Refusal(
    reasons.map((it) => `this would lock out ${quote(username)}, the provider's own user: ${it}. ${remedy}`),
  );
}

/** Refuses a change, or with no spec a deletion, that would lock the provider out alone or with those before it. */
export async function refuseLockOut(kind: string, change: Partial<Change>, zabbix: Zabbix): Promise<void> {
  // Zabbix lets no one else change any of this.
  if (!(await zabbix.api.account()).isSuperAdmin) return;
  const forecast = forecastOf(zabbix);
  const [before, after] = await Promise.all([lockOutFacts(forecast), lockOutFacts(forecast.with(kind, change))]);
  const reasons = after.filter((fact) => !before.includes(fact));
  if (reasons.length > 0) throw await lockedOut(zabbix, ...reasons);
  addToForecast(zabbix, kind, change);
}
