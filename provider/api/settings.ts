import { settings, settingText, variableOf, type SettingName, type Settings } from "../../sdk/model/configuration";
import { Refusal } from "../../sdk/core/refusal";

export type { Settings };

export const howToSet = (name: string): string => `zabbix:${name} (or ${variableOf(name)})`;

/** The settings, from the stack's configuration and the environment. */
export function readSettings(configured: (name: string) => string | undefined = () => undefined): Settings {
  const names = Object.keys(settings.shape) as SettingName[];
  const given = Object.fromEntries(names.map((name) => [name, settingText(name, configured)]));
  const parsed = settings.safeParse(given);
  const problems = (parsed.error?.issues ?? []).map(({ path: [name], message }) =>
    name === "url"
      ? "No Zabbix is set. Run `pulumi config set zabbix:url https://…`, or set ZABBIX_URL."
      : `The setting ${howToSet(String(name))} ${message}.`,
  );
  if (!given.token && !(given.user && given.password)) {
    problems.push(
      "No login is set. Run `pulumi config set --secret zabbix:token`, or set ZABBIX_TOKEN; " +
        `or set both ${howToSet("user")} and ${howToSet("password")}.`,
    );
  }
  if (!parsed.success || problems.length > 0) throw new Refusal(problems);
  return parsed.data;
}
