import { authentication } from "../../../sdk/model/access/authentication";
import { saml } from "../../../sdk/model/access/directories";
import { userGroup } from "../../../sdk/model/access/userGroup";
import { labelOf, type BodyOf } from "../../../sdk/declare/declaration";
import { Refusal } from "../../../sdk/core/refusal";
import { quote } from "../../../sdk/core/text";
import { textOf, type Tree } from "../../../sdk/core/tree";
import { declaredBody } from "../../kind/declared";
import type { Kind, Zabbix } from "../../kind/kind";
import { refuseLockOut } from "./lockOut";
import { forecastOf } from "./forecast";

type Settings = BodyOf<typeof authentication>;

/** A field of the authentication settings that points at one object of a kind. */
interface Default {
  field: keyof Settings;
  /** Its name in the API. */
  id: string;
  /** The names of the objects that could take its place, best first. */
  successors(zabbix: Zabbix): Promise<string[]>;
  /** The settings without which the field cannot be empty, turned off. */
  off: Settings;
}

export const namesOf = async (kind: string, { directory }: Zabbix): Promise<string[]> =>
  (await directory.all(kind)).map(({ name }) => textOf(name));

/**
 * Zabbix does not delete the object that the authentication settings point at, and `destroy` does not undo those. So
 * they are first pointed at another object, or turned off when there is none.
 */
export function releasing<Body extends Tree>(kind: Kind<Body>, { field, id, successors, off }: Default): Kind<Body> {
  return {
    ...kind,
    async remove(objects, zabbix) {
      const settings = zabbix.directory.kindOf(authentication.kind);
      const name = authentication.noun;
      const live = (await settings.read({ names: [name] }, zabbix))[0]!;
      const doomed = objects.map((managed) => managed.live.name);
      const current = textOf(live.body[field]);
      if (doomed.includes(current)) {
        const successor = (await successors(zabbix)).find((other) => !doomed.includes(other));
        const turnedOff = Object.entries(off).filter(([setting, value]) => live.body[setting] !== value);
        const body: Tree = successor ? { [field]: successor } : Object.fromEntries(turnedOff);
        const declared = Object.entries({ ...declaredBody(authentication, zabbix), ...declaredBody(saml, zabbix) });
        const [needed] = declared.find(([setting]) => setting === field || setting in body) ?? [];
        if (needed) throw new Refusal(`the program needs it for ${needed}. Change that first, or keep this resource.`);

        const change = { spec: { name, body }, live, memo: {}, keySharers: [] };
        await refuseLockOut(authentication.kind, change, zabbix);
        await settings.write([change], zabbix);
        if (!successor) await zabbix.api.call("authentication.update", { [id]: 0 });
        const changes = Object.entries(body).map(([setting, value]) => `${setting} is now ${quote(textOf(value))}`);
        const label = labelOf(kind.declaration, current);
        if (changes.length > 0) await zabbix.warn(`As ${label} goes, in the ${name} ${changes.join(", ")}.`);
      }
      await kind.remove!(objects, zabbix);
    },
  };
}

/** Provisioning needs a group for the users that it takes away, and that group must be a disabled one. */
export async function disabledGroupProblems(
  body: Pick<Settings, "disabledUserGroup">,
  provisions: boolean,
  zabbix: Zabbix,
): Promise<string[]> {
  const forecast = forecastOf(zabbix);
  const name = body.disabledUserGroup;
  if (!name) {
    const isSetBySaml = declaredBody(saml, zabbix)?.disabledUserGroup;
    const isMissing = provisions && !isSetBySaml && !(await forecast.settings()).disabledUserGroup;
    return isMissing ? ["disabledUserGroup is required with provisioning."] : [];
  }
  const isEnabled = (await forecast.bodyOf(userGroup, name))?.usersStatus === "ENABLED";
  return isEnabled ? [`disabledUserGroup: ${quote(name)} is enabled. Give it usersStatus DISABLED.`] : [];
}
