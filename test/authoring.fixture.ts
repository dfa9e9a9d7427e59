import type { z } from "zod";
import type * as Sdk from "../sdk/index.ts";
import type { Fields } from "../sdk/core/input.ts";
import type { host, template } from "../sdk/model/index.ts";
import type { Shape } from "../sdk/core/shape.ts";
import type { Value } from "../sdk/core/tree.ts";

export type TemplateArgs = Fields<z.input<typeof template.args>>;
export type HostArgs = Fields<z.input<typeof host.args>>;

/** Every type of item, step and rule, on a template and on a host; without `modern`, less what Zabbix 6.0 lacks. */
export function everything(sdk: typeof Sdk, modern: boolean): { template: TemplateArgs; host: HostArgs } {
  const { discovery, graph, item, macro, preprocess: step, trigger, valueMap, webScenario } = sdk;
  const since70 = <Entry>(...list: Entry[]): Entry[] => (modern ? list : []);
  const timeout = modern ? { timeout: "7s" } : {};
  const named = <Key extends string>(key: Key) => ({ key, name: key });
  const login = { username: "monitor", password: "{$PASSWORD}" };

  const interval = macro("INTERVAL", "2m", { description: "How often" });
  const limit = macro("{$LIMIT}", 90);
  const states = valueMap("State", [
    { value: 0, newvalue: "Down" },
    { type: "IN_RANGE", value: "1-5", newvalue: "Up" },
    { type: "DEFAULT", newvalue: "Unknown" },
  ]);
  const agent = item.agent({
    ...named("agent"),
    ...timeout,
    delay: interval,
    valueType: "FLOAT",
    units: "%",
    history: "7d",
    trends: "90d",
    description: "Two\nlines",
    valuemap: states,
    tags: [{ tag: "component", value: "cpu" }, { tag: "bare" }],
  });
  const http = {
    url: "https://{HOST.CONN}/status",
    timeout: "9s",
    requestMethod: "POST",
    postType: "JSON",
    posts: '{"deep": true}',
    queryFields: [{ name: "a b", value: "c&d" }, { name: "flag" }],
    headers: [{ name: "Accept", value: "application/json" }],
    statusCodes: "200,210-219",
    followRedirects: false,
    retrieveMode: "BOTH",
    httpProxy: "http://proxy.example:3128",
    verifyPeer: true,
    verifyHost: true,
    sslCertFile: "cert.pem",
    sslKeyFile: "key.pem",
    allowTraps: true,
    allowedHosts: "192.0.2.0/24",
    ...login,
  } as const;
  const status = item.http({ ...named("http"), ...http, valueType: "TEXT", outputFormat: "JSON", history: 0 });
  const script = {
    params: "var a = 1;\nreturn a;",
    parameters: [{ name: "url", value: "{HOST.CONN}" }, { name: "z" }],
  };

  const items = [
    agent,
    status,
    item.activeAgent({
      ...named("log[/var/log/x]"),
      valueType: "LOG",
      logtimefmt: "yyyyMMdd",
      delay: "1m;10s/1-5,09:00-18:00",
    }),
    item.simple({ ...named("net.tcp.service[ssh]"), ...login, ...timeout, delay: "0;h9" }),
    item.internal({ ...named("zabbix[queue]"), status: "DISABLED" }),
    item.trapper({ ...named("trapper"), allowedHosts: "192.0.2.1", valueType: "CHAR", inventoryLink: "POC_1_NAME" }),
    item.external({ ...named('check.sh["a,b"]'), ...timeout }),
    item.odbc({ ...named("db.odbc.select[q,dsn]"), ...login, params: "select 1" }),
    item.ipmi({ ...named("ipmi"), ipmiSensor: "Fan 1" }),
    item.ssh({ ...named("ssh.run[password]"), ...login, params: "uptime" }),
    item.ssh({ ...named("ssh.run[key]"), username: "u", publickey: "id.pub", privatekey: "id", params: "uptime" }),
    item.telnet({ ...named("telnet.run[x]"), ...login, params: "uptime" }),
    item.jmx({ ...named('jmx["java.lang:type=Runtime",Uptime]'), ...login }),
    item.snmp({ ...named("snmp"), snmpOid: "1.3.6.1.2.1.1.3.0" }),
    item.snmpTrap({ ...named("snmptrap.fallback"), valueType: "LOG" }),
    item.http({
      ...named("http.head"),
      url: "http://a.example",
      requestMethod: "HEAD",
      statusCodes: "",
      valueType: "TEXT",
    }),
    item.script({ ...named("script"), ...script, timeout: "5s" }),
    item.calculated({ ...named("calculated"), params: agent.avg("1h").times(2), valueType: "FLOAT" }),
    ...since70(
      item.browser({ ...named("browser"), ...script, valueType: "TEXT" }),
      item.snmp({ ...named("walk"), snmpOid: "walk[1.3.6.1.2.1.2]", timeout: "20s", valueType: "TEXT" }),
    ),
    ...since70(item.dependent({ ...named("binary"), masterItem: "browser", valueType: "BINARY" })),
  ];

  const steps = [
    step.multiplier(0.001).orDiscard(),
    step.rtrim(" C"),
    step.ltrim("#"),
    step.trim('"'),
    step.regex("(\\d+) ms", "\\1").orValue(0),
    step.strReplace("a"),
    step.boolToDecimal(),
    step.octalToDecimal(),
    step.hexToDecimal().orError("Not hexadecimal"),
    step.simpleChange(),
    step.changePerSecond(),
    step.xmlPath("/a/b"),
    step.jsonPath("$.a"),
    step.csvToJson(";", "'", "NO_HEADER"),
    step.xmlToJson(),
    step.inRange(undefined, limit),
    step.matchesRegex("^a"),
    step.notMatchesRegex("^b"),
    step.checkJsonError("$.error"),
    step.checkXmlError("/error"),
    step.checkRegexError("error: (.*)", "\\1"),
    step.checkNotSupported(),
    step.discardUnchanged(),
    step.discardUnchangedHeartbeat("1h"),
    step.javascript("var a = value;\nreturn a;"),
    step.prometheusPattern("up"),
    step.prometheusPattern('up{job="a"}', "label", "instance"),
    step.prometheusPattern("up", "function", "sum"),
    step.prometheusToJson(),
    ...since70(
      step.checkNotSupported("NOT_MATCHES", "timeout").orValue(""),
      step.snmpWalkValue("1.3.6.1", "MAC_FROM_HEX"),
      step.snmpWalkToJson(["{#NAME}", "1.3.6.1"], ["{#MAC}", "1.3.6.2", "MAC_FROM_HEX"]),
      step.snmpGetValue("INT_FROM_BITS"),
    ),
  ];
  const processed = steps.map((one, index) =>
    item.dependent({ ...named(`step[${index}]`), masterItem: status, valueType: "TEXT", preprocessing: [one] }),
  );

  const size = item.agent({ key: "size[{#NAME}]", name: "Size of {#NAME}", units: "B", discover: "NO_DISCOVER" });
  const full = trigger({ name: "{#NAME} is full", expression: size.last().gt(limit.context("{#NAME}")) });
  const rules = [
    discovery.agent({
      ...named("rule.agent"),
      lifetime: "2d",
      ...(modern && { enabledLifetime: "1h" }),
      lldMacroPaths: [{ lldMacro: "NAME", path: "$.name" }],
      filter: {
        formula: "C and (B or not A)",
        conditions: [
          { macro: "{#TYPE}", value: "^ext" },
          { macro: "{#NAME}", operator: "NOT_MATCHES_REGEX", value: "^/tmp" },
          { macro: "{#SIZE}", operator: "EXISTS" },
        ],
      },
      preprocessing: [step.jsonPath("$.rows")],
      itemPrototypes: [size, item.dependent({ key: "part[{#NAME}]", name: "Part", masterItem: size })],
      triggerPrototypes: [
        full,
        { name: "{#NAME} grows", expression: size.change().gt(agent.last()), dependencies: [full] },
      ],
      graphPrototypes: [{ name: "Size of {#NAME}", graphItems: [size, agent], ymaxItem1: size }],
      hostPrototypes: [
        {
          name: "{#NAME}",
          visibleName: "Guest {#NAME}",
          groupLinks: ["Discovered hosts"],
          groupPrototypes: ["Guests/{#TYPE}"],
          macros: [macro("GUEST", "{#NAME}")],
          tags: [{ tag: "guest" }],
          // The importer of Zabbix 6.0.14 fails on every SNMP interface of a host prototype.
          interfaces: [{ dns: "{#NAME}" }, ...since70({ ip: "{#IP}", details: { community: "{#COMMUNITY}" } })],
          inventoryMode: "AUTOMATIC",
        },
      ],
      overrides: [
        {
          name: "Small ones",
          stop: "STOP",
          filter: {
            conditions: [
              { macro: "{#SIZE}", value: "^.$" },
              { macro: "{#NAME}", value: "a" },
            ],
          },
          operations: [
            { operator: "LIKE", value: "Size", discover: "DISCOVER", delay: "1h", history: "1d", trends: "2d" },
            { operationobject: "TRIGGER_PROTOTYPE", value: "x", severity: "HIGH", tags: [{ tag: "small" }] },
            { operationobject: "HOST_PROTOTYPE", value: "y", status: "DISABLED", inventoryMode: "MANUAL" },
          ],
        },
        { name: "The others", operations: [{ operationobject: "GRAPH_PROTOTYPE", discover: "NO_DISCOVER" }] },
      ],
    }),
    discovery.activeAgent({ ...named("rule.active"), ...(modern && { lifetimeType: "DELETE_NEVER" }) }),
    discovery.simple({ ...named("rule.simple"), lifetimeType: "DELETE_IMMEDIATELY" }),
    discovery.internal(named("rule.internal")),
    discovery.trapper(named("rule.trapper")),
    discovery.external(named("rule.external")),
    discovery.odbc({ ...named("db.odbc.discovery[q,dsn]"), params: "select 1" }),
    discovery.ipmi({ ...named("rule.ipmi"), ipmiSensor: "all" }),
    discovery.ssh({ ...named("ssh.run[rule]"), ...login, params: "ls" }),
    discovery.telnet({ ...named("telnet.run[rule]"), ...login, params: "ls" }),
    discovery.jmx(named("jmx.discovery[beans]")),
    discovery.snmp({ ...named("rule.snmp"), snmpOid: "discovery[{#NAME},1.3.6.1]" }),
    discovery.http({ ...named("rule.http"), ...http }),
    discovery.script({ ...named("rule.script"), ...script }),
    discovery.dependent({ ...named("rule.dependent"), masterItem: status }),
    ...since70(discovery.browser({ ...named("rule.browser"), ...script })),
  ];

  const site = webScenario({
    name: "Log in, then out",
    attempts: 3,
    httpUser: "u",
    variables: [{ name: "{user}", value: "me" }],
    headers: [{ name: "Accept", value: "*/*" }],
    tags: [{ tag: "web" }],
    steps: [
      {
        name: "Form",
        url: "http://a.example",
        queryFields: [{ name: "q", value: 1 }],
        posts: [{ name: "user", value: "{user}" }],
      },
      {
        name: 'The "end"]',
        url: "http://a.example/out",
        posts: "raw",
        required: "Bye",
        statusCodes: 200,
        timeout: "5s",
      },
    ],
  });

  const busy = trigger({
    name: "Busy",
    expression: agent.min("5m").gt(limit),
    recoveryExpression: agent.max("5m").lt(50),
    correlationTag: "scope",
    priority: "HIGH",
    eventName: "Busy for {?avg(//agent,1h)}",
    opdata: "{ITEM.LASTVALUE1}",
    url: "https://wiki.example/busy",
    ...(modern && { urlName: "Runbook" }),
    type: "MULTIPLE",
    manualClose: true,
    tags: [{ tag: "scope", value: "load" }],
  });
  const contents = {
    description: "All of it",
    tags: [{ tag: "class", value: "test" }],
    macros: [
      interval,
      limit,
      limit.context('a "b"}', 80),
      limit.contextRegex("^/var", 70),
      macro("EMPTY"),
      macro.secret("PASSWORD", "hunter2"),
      macro.vault("TOKEN", "secret/zabbix:token"),
    ],
    valuemaps: [states],
    items: [...items, ...processed],
    discoveryRules: rules,
    httptests: [site],
    triggers: [
      busy,
      { name: "Busy", expression: "min(//agent,5m)>70", priority: "WARNING", dependencies: [busy] },
      { name: "Site is down", expression: site.failedStep().last().gt(0), recoveryMode: "NONE", status: "DISABLED" },
      {
        name: "Site is slow",
        expression: site.responseTime('The "end"]').last().gt(1),
        dependencies: ["Site is down"],
      },
    ],
    graphs: [
      graph({
        name: "Load",
        yaxismin: 0,
        yaxismax: 150.5,
        percentLeft: 95,
        graphItems: [agent, { item: "calculated", color: "#AA0000", yaxisside: "RIGHT", drawtype: "BOLD_LINE" }],
      }),
      graph({
        name: "Speed",
        type: "PIE",
        show3d: true,
        graphItems: [{ item: site.downloadSpeed(), calcFnc: "LAST" }],
      }),
    ],
  } satisfies Partial<TemplateArgs>;

  return {
    template: {
      ...contents,
      name: "Everything",
      visibleName: "Everything, à la carte",
      groups: ["Templates"],
      ...(modern && { vendor: { name: "Example", version: "1.0" } }),
    },
    host: {
      ...contents,
      name: "everything-1",
      groups: ["Linux servers"],
      items: [...contents.items, item.agent({ ...named("second"), interfaceRef: "backup" })],
      interfaces: [
        { dns: "backup.example", port: "{$PORT}", interfaceRef: "backup" },
        { ip: "192.0.2.10", default: true },
        { type: "SNMP", ip: "2001:db8::1" },
        {
          ip: "192.0.2.11",
          details: {
            version: "SNMPV3",
            securityname: "u",
            authprotocol: "SHA256",
            authpassphrase: "a",
            privpassphrase: "p",
            bulk: false,
          },
        },
        { type: "JMX", ip: "192.0.2.10", dns: "jmx.example", useip: false },
        { type: "IPMI", ip: "192.0.2.12" },
      ],
      inventory: { location: "Rack 4", poc2PhoneA: 12345 },
      ipmiAuthtype: "MD5",
      ipmiPrivilege: "OPERATOR",
      ipmiUsername: "ipmi",
    },
  };
}

/** An entry of an export without its defaults, and with its unordered lists sorted. */
export function meaningOf(value: Value | undefined, shape: Shape): unknown {
  if (typeof value !== "object") return String(value ?? "").replaceAll("\r\n", "\n");
  if (Array.isArray(value)) {
    const list = value.map((entry) => meaningOf(entry, shape));
    if (list.every((entry) => entry === "")) return "";
    return shape.key ? list.toSorted((a, b) => (JSON.stringify(a) < JSON.stringify(b) ? -1 : 1)) : list;
  }
  const fields = Object.keys(value)
    .sort()
    .flatMap((name) => {
      const field = shape.field(name, value);
      const meaning = meaningOf(value[name], field);
      return field.ignored || meaning === (field.fallback ?? "") ? [] : [[name, meaning]];
    });
  return fields.length > 0 ? Object.fromEntries(fields) : "";
}
