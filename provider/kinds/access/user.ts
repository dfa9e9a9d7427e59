import { superAdmin, user } from "../../../sdk/model/access/user";
import { Refusal } from "../../../sdk/core/refusal";
import { entries, isBlank } from "../../../sdk/core/tree";
import type { BodyOf } from "../../../sdk/declare/declaration";
import { accountRequest, checkLogin, isSelf, users } from "./account";
import { explainLeftOut } from "../../kind/leftOut";
import { lockedOut, refuseLockOut } from "./lockOut";
import { forecastOf } from "./forecast";
import { sparing } from "./sparing";
import { apiKind } from "../../kind/apiKind";
import { declaredBody } from "../../kind/declared";
import type { Change, Zabbix } from "../../kind/kind";
import { together } from "../../kind/narrowing";
import { userDeletion } from "../deletion/accounts";

type User = BodyOf<typeof user>;

/** Whether Zabbix would refuse to create the user without a password. */
async function needsPassword(body: User, zabbix: Zabbix): Promise<boolean> {
  const forecast = forecastOf(zabbix);
  const groups = await forecast.groupsOf(body);
  if (groups.length < body.groups.length) return false;
  return !groups.some(({ guiAccess }) => guiAccess === "DISABLED") && (await forecast.methodFor(groups)) === "INTERNAL";
}

async function check(change: Change<User>, zabbix: Zabbix): Promise<void> {
  const { live, spec } = change;
  const { body } = spec;
  if (!zabbix.api.supports("usersWithoutGroups") && isBlank(body.groups)) {
    throw new Refusal(`groups is required: Zabbix ${zabbix.api.version} needs every user to be in one.`);
  }
  const willExist = live || declaredBody(superAdmin, zabbix)?.username === spec.name;
  if (!willExist && !body.password && (await needsPassword(body, zabbix))) {
    throw new Refusal("password is required, unless a group of the user has guiAccess LDAP or DISABLED.");
  }
  await checkLogin(change, zabbix);
  if (!(await isSelf(change, zabbix))) return;
  if ((await forecastOf(zabbix).idOf("Role", body.role)) !== live!.raw!.roleid) {
    throw await lockedOut(zabbix, "Zabbix lets no user change their own role");
  }
  await refuseLockOut(user.kind, change, zabbix);
}

const plain = apiKind(user, users, {
  check,
  deletionEffects: userDeletion,
  explain: explainLeftOut,
  // Either alone would reset the other.
  companions: () => together("autologin", "autologout"),
  toApi: accountRequest,
  fromRow: (row) => ({
    ...row,
    // Provisioned media belong to their directory.
    medias: entries(row.medias)
      .filter((media) => !Number(media.userdirectory_mediaid))
      .map((media) => ({ ...media, sendto: [media.sendto].flat().length > 1 ? media.sendto : String(media.sendto) })),
  }),
});

export const kind = sparing(plain, async ({ live }, zabbix) => {
  if (await isSelf({ live }, zabbix)) return "it is the provider's own user";
  return live.name === "guest" ? "Zabbix needs it" : undefined;
});
