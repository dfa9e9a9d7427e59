import { z } from "zod";
import { declare } from "../../declare/declaration";
import { duration, name, ref, words, yesNo } from "../../declare/fields";
import { between, itemTimeouts, timeBetween } from "../../declare/valueFields";

const color = (): z.ZodString => z.string().regex(/^[\da-f]{6}$/i, 'must be six hexadecimal digits, as in "E45959"');
const longPeriod = (): z.ZodString => z.string().regex(/^\d+[smhdwMy]?$/, 'must be a time such as "1h", "3M" or "2y"');

export const serverSettings = declare({
  kind: "Settings",
  noun: "settings",
  singleton: true,
  args: z
    .strictObject({
      /** The address of the web interface, for scheduled reports. */
      url: z.string().max(2048).optional(),
      /** The language, such as `en_US`. */
      defaultLang: name(5).optional(),
      /** The time zone, such as `Europe/Riga`, or `system`. */
      defaultTimezone: name(50).optional(),
      /** The theme: `blue-theme`, `dark-theme`, `hc-light`, `hc-dark` or an installed one. */
      defaultTheme: name(128).optional(),
      /** The most rows that a search or a filter finds. */
      searchLimit: between(1, 999_999).optional(),
      /** The most rows and columns of an overview table. */
      maxOverviewTableSize: between(5, 999_999).optional(),
      /** The most entries in one table cell. */
      maxInTable: between(1, 99_999).optional(),
      /** Warns in the web interface when the Zabbix server is down. */
      serverCheckInterval: yesNo({ YES: 10, NO: 0 }).optional(),
      /** The working time that graphs show, such as `1-5,09:00-18:00`. */
      workPeriod: name().optional(),
      /** Shows PHP and SQL errors to every user. */
      showTechnicalErrors: yesNo().optional(),
      /** How far back the latest data is looked for. */
      historyPeriod: timeBetween("1d", "7d").optional(),
      /** The period that graphs start with, from `1m` to `10y`. */
      periodDefault: longPeriod().optional(),
      /** The longest period that a user can pick, from `1y` to `10y`. */
      maxPeriod: longPeriod().optional(),
      /** What the severity `NOT_CLASSIFIED` is called. */
      severityNameNotClassified: name(32).meta({ api: "severity_name_0" }).optional(),
      /** What the severity `INFO` is called. */
      severityNameInfo: name(32).meta({ api: "severity_name_1" }).optional(),
      /** What the severity `WARNING` is called. */
      severityNameWarning: name(32).meta({ api: "severity_name_2" }).optional(),
      /** What the severity `AVERAGE` is called. */
      severityNameAverage: name(32).meta({ api: "severity_name_3" }).optional(),
      /** What the severity `HIGH` is called. */
      severityNameHigh: name(32).meta({ api: "severity_name_4" }).optional(),
      /** What the severity `DISASTER` is called. */
      severityNameDisaster: name(32).meta({ api: "severity_name_5" }).optional(),
      /** The colour of the severity `NOT_CLASSIFIED`. */
      severityColorNotClassified: color().meta({ api: "severity_color_0" }).optional(),
      /** The colour of the severity `INFO`. */
      severityColorInfo: color().meta({ api: "severity_color_1" }).optional(),
      /** The colour of the severity `WARNING`. */
      severityColorWarning: color().meta({ api: "severity_color_2" }).optional(),
      /** The colour of the severity `AVERAGE`. */
      severityColorAverage: color().meta({ api: "severity_color_3" }).optional(),
      /** The colour of the severity `HIGH`. */
      severityColorHigh: color().meta({ api: "severity_color_4" }).optional(),
      /** The colour of the severity `DISASTER`. */
      severityColorDisaster: color().meta({ api: "severity_color_5" }).optional(),
      /** Uses `problemUnackColor` and the three like it. */
      customColor: yesNo().optional(),
      /** The colour of unacknowledged problems, with `customColor`. */
      problemUnackColor: color().optional(),
      /** The colour of acknowledged problems, with `customColor`. */
      problemAckColor: color().optional(),
      /** The colour of unacknowledged resolved problems, with `customColor`. */
      okUnackColor: color().optional(),
      /** The colour of acknowledged resolved problems, with `customColor`. */
      okAckColor: color().optional(),
      /** Whether unacknowledged problems blink. */
      problemUnackStyle: yesNo().optional(),
      /** Whether acknowledged problems blink. */
      problemAckStyle: yesNo().optional(),
      /** Whether unacknowledged resolved problems blink. */
      okUnackStyle: yesNo().optional(),
      /** Whether acknowledged resolved problems blink. */
      okAckStyle: yesNo().optional(),
      /** How long a resolved problem is still shown. */
      okPeriod: timeBetween("0", "1d").optional(),
      /** How long a problem blinks after its status changes. */
      blinkPeriod: timeBetween("0", "1d").optional(),
      /** The group that discovered and autoregistered hosts join. Zabbix refuses to delete it. */
      discoveryGroup: ref("HostGroup").meta({ api: "discovery_groupid" }).optional(),
      /** The inventory mode of a new host that names none. */
      defaultInventoryMode: words({ DISABLED: -1, MANUAL: 0, AUTOMATIC: 1 }).optional(),
      /** Who is told when the database is down. Zabbix refuses to delete that group. */
      alertUserGroup: ref("UserGroup").meta({ api: "alert_usrgrpid" }).optional(),
      /** Logs the SNMP traps that match no host. */
      snmptrapLogging: yesNo().optional(),
      /** How many failed logins block a user. */
      loginAttempts: between(1, 32).optional(),
      /** For how long. */
      loginBlock: timeBetween("30s", "1h").optional(),
      /** Allows only `uriValidSchemes` in links. */
      validateUriSchemes: yesNo().optional(),
      /** Those schemes, with commas between. */
      uriValidSchemes: z.string().max(255).optional(),
      /** Who may show the site in a frame: `SAMEORIGIN`, `DENY`, a list of hosts, or `null` for anyone. */
      xFrameOptions: name().optional(),
      /** Puts the pages of URL widgets into a sandbox. */
      iframeSandboxingEnabled: yesNo().optional(),
      /** What that sandbox allows, such as `allow-scripts`. */
      iframeSandboxingExceptions: z.string().max(255).optional(),
      /** How long the web interface waits to connect to the Zabbix server. */
      connectTimeout: timeBetween("1s", "30s").optional(),
      /** How long it waits for that server's answer. */
      socketTimeout: timeBetween("1s", "5m").optional(),
      /** How long it waits for the test of a media type. */
      mediaTypeTestTimeout: timeBetween("1s", "5m").optional(),
      /** How long it waits for a script. */
      scriptTimeout: timeBetween("1s", "5m").optional(),
      /** How long it waits for the test of an item. */
      itemTestTimeout: timeBetween("1s", "10m").optional(),
      /** How long it waits for the test of a scheduled report. */
      reportTestTimeout: timeBetween("1s", "5m").optional(),
      /** Keeps the audit log. Without it, a preview cannot tell who made a change, or see one to a write-only value. */
      auditlogEnabled: yesNo().optional(),
      /** Also logs what discovery and autoregistration do. */
      auditlogMode: yesNo().meta({ since: "7.0" }).optional(),
      /** The source of map tiles, such as `OpenStreetMap.Mapnik`; empty for one of your own. */
      geomapsTileProvider: z.string().max(255).optional(),
      /** The URL pattern of your own tiles. */
      geomapsTileUrl: z.string().max(2048).optional(),
      /** Their highest zoom level. */
      geomapsMaxZoom: between(0, 30).optional(),
      /** Their attribution. */
      geomapsAttribution: z.string().max(1024).optional(),
      /** The vault that `VAULT` macros are in. */
      vaultProvider: words({ HASHICORP: 0, CYBERARK: 1 }).meta({ since: "6.2" }).optional(),
      /** Who reads that vault. */
      proxySecretsProvider: words({ SERVER: 0, SERVER_AND_PROXY: 1 }).meta({ since: "7.4" }).optional(),
      /** How long the linking of a mobile device may take. */
      deviceLinkTimeout: duration().meta({ since: "8.0" }).optional(),
      ...itemTimeouts((time) => time.optional()),
    })
    .refine((it) => !it.geomapsTileProvider || !(it.geomapsTileUrl || it.geomapsMaxZoom || it.geomapsAttribution), {
      path: ["geomapsTileProvider"],
      error: "must be empty with geomapsTileUrl, geomapsMaxZoom or geomapsAttribution",
    }),
});
