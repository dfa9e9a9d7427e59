/** A Zabbix release or export format, as `major.minor`. */
export type Version = string;

export const oldestVersion: Version = "6.0";
export const newestVersion: Version = "8.0";

export function atLeast(version: Version, wanted: Version): boolean {
  const [major = 0, minor = 0] = version.split(".").map(Number);
  const [wantedMajor = 0, wantedMinor = 0] = wanted.split(".").map(Number);
  return major === wantedMajor ? minor >= wantedMinor : major > wantedMajor;
}

export const needsVersion = (what: string, since: Version, actual: Version): string =>
  `${what} needs Zabbix ${since}, and this is ${actual}. Remove it or upgrade Zabbix.`;
