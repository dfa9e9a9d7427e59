import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { expectRows } from "../fixtures/rows.ts";
import { newStack, newZabbix, sharedFolder } from "../harness/index.ts";
import type { Outcome } from "../harness/project.ts";
import type { Stack } from "../harness/stack.ts";

const psk = "c0ffee12".repeat(8);

function expectKeptSecret(project: Stack, outcomes: Outcome[], secrets: string[]): void {
  const state = project.openState;
  expect(state).toContain("dynamic/zabbix:HostEncryption");
  const open = state + JSON.stringify(outcomes.map(({ output, report }) => [output, report]));
  expect(secrets.filter((secret) => open.includes(secret))).toEqual([]);
}

const samples = sharedFolder("zbxtemplar");
const variables = {
  ZBX_ADMIN_PASSWORD: "Marker-one-41x",
  ZBX_SERVICE_PASSWORD: "Marker-two-42y",
  ZBX_DB_PASSWORD: "Marker-three-43z",
  ZBX_ENCRYPTED_PSK: psk,
};

// What zbxtemplar 0.14.0 leaves on Zabbix 7.0.29.
const afterScroll = {
  "macro, value, type FROM globalmacro": [
    "{$SNMP_COMMUNITY}|public|0",
    "{$MY_GLOBAL_MACRO}|My Macro|0",
    `{$DB_PASSWORD}|${variables.ZBX_DB_PASSWORD}|1`,
  ],
  [`h.host, t.host, h.tls_connect, h.tls_accept, h.tls_psk_identity, h.tls_psk FROM hosts h JOIN hosts_templates l
    USING (hostid) JOIN hosts t ON t.hostid = l.templateid WHERE t.host ~ '^(Test|Super) T'`]: [
    "Super Template|Test Template|1|1||",
    `Templar Host|Test Template|2|3|zbxtemplar_psk|${psk}`,
    "Templar Super Host|Super Template|1|1||",
  ],
  "value FROM hostmacro WHERE macro = '{$MY_SECRET_MACRO}'": ["some secret"],
  "name, gui_access, users_status FROM usrgrp WHERE name ~ 'Templar'": ["Templar Users|1|0", "Templar Disabled|3|1"],
  "name, permission FROM rights JOIN hstgrp g ON g.groupid = id": [
    "Linux servers|0",
    "Virtual machines|2",
    "Templar Hosts|2",
    "Templar Templates|3",
  ],
  [`users.username, r.name, g.name, t.name, sendto, severity FROM users JOIN role r USING (roleid) JOIN media USING (userid)
    JOIN media_type t USING (mediatypeid) JOIN users_groups USING (userid) JOIN usrgrp g USING (usrgrpid)`]: [
    "zbx-admin|Super admin role|Templar Users|Email|alerts@example.com|56",
    "zbx-admin|Super admin role|Templar Users|Slack|#ops-alerts|63",
    "zbx-service|User role|Templar Users|Slack|1|63",
  ],
  "username, t.name, expires_at FROM token t JOIN users USING (userid) WHERE userid > 1": [
    "zbx-service|monitoring-ro|0",
  ],
  "saml_auth_enabled, saml_jit_status, saml_case_sensitive, name FROM config JOIN usrgrp ON usrgrpid = disabled_usrgrpid":
    ["1|1|1|Templar Disabled"],
  [`idp_entityid, encrypt_assertions, sign_assertions, sign_messages, g.name, m.attribute FROM userdirectory_saml,
    userdirectory_idpgroup g, userdirectory_media m`]: ["http://www.okta.com/example|1|1|0|zabbix-admins|email"],
  "name, eventsource, status, evaltype, esc_period, pause_symptoms, formula ~ ' or ' FROM actions WHERE name ~ '^Test'":
    ["Test Action|0|0|3|{$DEFAULT_DURATION_MACRO}|0|t", "Test Registration|2|1|3|1h|1|f"],
  [`conditiontype, operator, coalesce(g.name, host, value) FROM conditions JOIN actions a USING (actionid)
    LEFT JOIN hstgrp g ON groupid::text = value LEFT JOIN hosts ON hostid::text = value WHERE a.name ~ '^Test'`]: [
    "0|0|Templar Hosts",
    "13|0|Test Template",
    "24|2|test",
  ],
  [`recovery, operationtype, esc_step_from, esc_step_to, o.esc_period, default_msg, message, t.name FROM operations o
    JOIN actions a USING (actionid) LEFT JOIN opmessage USING (operationid) LEFT JOIN media_type t USING (mediatypeid)
    WHERE a.name ~ '^Test'`]: [
    "0|0|1|1|0|0|Test message 0|",
    "0|0|1|1|120|0|Test message 120|Slack",
    "0|0|2|3|3h|1||",
    "0|0|5|5|{$TEST_DURATION}|0|Test message String Macro|",
    "1|0|1|1|0|0|Resolved|",
    "1|0|1|1|0|1||",
    "2|0|1|1|0|0|Acknowledged|",
    "2|0|1|1|0|1||",
    "0|0|1|1|0|0|Registered|",
    "0|2|1|1|0|||",
    "0|4|1|1|0|||",
    "0|6|1|1|0|||",
  ],
};

test.runIf(samples).each([
  ["sample_scroll.yml", "TemplarAdmin", variables.ZBX_ADMIN_PASSWORD],
  ["sample_scroll_short.yml", "Admin", "zabbix"],
])("%s leaves what zbxtemplar leaves, and then nothing to do", async (scroll, username, password) => {
  const zabbix = await newZabbix();
  const project = newStack(zabbix);
  // The token is stored beside the scroll, so the run gets files of its own.
  for (const file of readdirSync(samples!)) project.write(`legacy/${file}`, readFileSync(join(samples!, file)));
  Object.assign(project.env, variables, { ZABBIX_TOKEN: undefined, ZABBIX_USER: "Admin", ZABBIX_PASSWORD: "zabbix" });
  project.program(`const legacy = new zabbix.DecreeFile("legacy", { path: "legacy/${scroll}", adopt: true });
    export const length = pulumi.unsecret(legacy.tokens["zbx-service/monitoring-ro"].apply((it) => it.length));
    export const tokens = legacy.tokens;`);

  const first = await project.up();
  expect(first.output).toMatch(/length *: 64/);
  await expectRows(zabbix, afterScroll);
  const outcomes = [first, await project.expectClean(), await project.up()];
  expect(outcomes[2]!.writes).toEqual([]);

  const stored = project.path("legacy/.secrets/monitoring-ro.token");
  const token = readFileSync(stored, "utf8").trim();
  expect(statSync(stored).mode & 0o777).toBe(0o600);
  expect(await zabbix.api("user.checkAuthentication", { token }, null)).toMatchObject({ username: "zbx-service" });
  await zabbix.api("user.login", { username, password }, null);
  await zabbix.api("user.login", { username: "zbx-service", password: variables.ZBX_SERVICE_PASSWORD }, null);
  expectKeptSecret(project, outcomes, [...Object.values(variables), token]);
});

const firstProgram = `import * as pulumi from "@pulumi/pulumi";
import * as zabbix from "pulumi-zabbix";
import { condition, item, macro, operation } from "pulumi-zabbix";

const config = new pulumi.Config();
const cpuMax = macro("CPU.MAX", config.getNumber("cpuMax") ?? 90);
const cpu = item.agent({ key: "system.cpu.util", name: "CPU utilization", valueType: "FLOAT", units: "%" });

const web = new zabbix.Template("web", {
  name: "Web server",
  groups: ["Templates/Applications"],
  macros: [cpuMax],
  items: [cpu],
  triggers: [{ name: "CPU is busy", expression: cpu.min("5m").gt(cpuMax), priority: "HIGH" }],
});

const servers = new zabbix.HostGroup("servers", { name: "Web servers" });
const host = new zabbix.Host("web-1", { groups: [servers], templates: [web], interfaces: [{ ip: "192.0.2.10" }] });
new zabbix.HostEncryption("web-1", {
  host, connect: "PSK", accept: ["PSK"], pskIdentity: "web-1", psk: config.requireSecret("psk"),
});

const ops = new zabbix.UserGroup("Operations", { hostGroups: [{ group: servers, permission: "READ" }] });
new zabbix.TriggerAction("Page operations", {
  condition: condition.hostGroup(servers).and(condition.severity.atLeast("HIGH")),
  operations: [operation.message({ groups: [ops] })],
});

new zabbix.ExportFile("vendor", { path: "templates/" });  // Zabbix's own YAML, XML or JSON: a file or a folder
new zabbix.DecreeFile("legacy", { path: "decree.yml" });  // a zbxtemplar decree or scroll
`;

test("a program with a template, a host, a team, an action, an export and a decree runs", async () => {
  const zabbix = await newZabbix();
  // force_token takes over this token, though the stack does not adopt.
  await zabbix.api("token.create", { name: "old", userid: "1", expires_at: 0, status: 1 });
  const project = newStack(zabbix)
    .write("index.ts", firstProgram)
    .write(
      "templates/bare.yaml",
      `zabbix_export:
        version: "7.0"
        templates: [{ uuid: 7df96b18c230490a9a0a9e2307226338, template: Bare, name: Bare, groups: [{ name: Templates }] }]`,
    )
    .write(
      "decree.yml",
      `{ set_macro: { name: PLAIN, value: "key=\${MARKER}" },
         add_user: [{ username: ann, role: User role, password: "\${MARKER}", groups: [Operations] }],
         set_token: [{ username: Admin, force_token: true, token: { name: old, store_at: STDOUT } }] }`,
    );
  project.env.MARKER = "Marker-four-44w";
  await project.succeeds("config", "set", "--secret", "psk", psk);
  const outcomes = [await project.up(), await project.expectClean()];

  await expectRows(zabbix, {
    "tls_psk, description FROM hosts WHERE host IN ('web-1', 'Bare')": [`${psk}|`, "|"],
    "value FROM globalmacro WHERE macro = '{$PLAIN}'": ["key=Marker-four-44w"],
    "status FROM token WHERE name = 'old'": ["0"],
    [`username, conditiontype, operator, coalesce(g.name, value) FROM actions a JOIN conditions USING (actionid)
      JOIN operations USING (actionid) JOIN opmessage_grp USING (operationid) JOIN users_groups USING (usrgrpid)
      JOIN users USING (userid) LEFT JOIN hstgrp g ON conditiontype = 0 AND groupid::text = value
      WHERE a.name = 'Page operations' AND formula ~ ' and '`]: ["ann|0|0|Web servers", "ann|4|5|4"],
  });
  expectKeptSecret(project, outcomes, [psk, "Marker-four-44w"]);
});
