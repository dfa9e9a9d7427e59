import type * as pulumi from "@pulumi/pulumi";
import * as zabbix from "pulumi-zabbix";
import { discovery, expr, graph, item, macro, preprocess, trigger, valueMap, webScenario, widget } from "pulumi-zabbix";

export interface Settings {
  interval: string;
  maxErrorPercent: number;
  /** The token of the status page. Without one, the server keeps the token that it has. */
  token?: pulumi.Output<string>;
}

/**
 * Watches a service whose status page answers like this:
 * `{"state": "ok", "requests": 5120, "errors": 3, "latencyMs": 41, "queues": [{"name": "mail", "depth": 7}]}`
 */
export function ordersTemplate(group: zabbix.TemplateGroup, settings: Settings): zabbix.Template {
  const port = macro("ORDERS.PORT", 8443);
  const url = `https://{HOST.CONN}:${port}`;
  const token = macro.secret("ORDERS.TOKEN", settings.token);
  const interval = macro("ORDERS.INTERVAL", settings.interval);
  const maxErrors = macro("ORDERS.ERRORS.MAX", settings.maxErrorPercent, { description: "In percent of requests" });
  const maxDepth = macro("ORDERS.QUEUE.MAX", 100, { description: "Takes a queue's name as its context" });
  const states = valueMap("Order service state", { 0: "Down", 1: "Up" });

  // One request feeds every other item.
  const status = item.http({
    key: "orders.status",
    name: "Status page",
    url: `${url}/status`,
    headers: [{ name: "Authorization", value: `Bearer ${token}` }],
    delay: interval,
    valueType: "TEXT",
    history: 0,
  });
  const fromStatus = { masterItem: status, tags: [{ tag: "component", value: "application" }] };

  const state = item.dependent({
    ...fromStatus,
    key: "orders.state",
    name: "State",
    valuemap: states,
    preprocessing: [preprocess.jsonPath("$.state"), preprocess.boolToDecimal().orValue(0)],
  });
  const rate = (counter: string, name: string): zabbix.Item<"FLOAT"> =>
    item.dependent({
      ...fromStatus,
      key: `orders.rate[${counter}]`,
      name,
      valueType: "FLOAT",
      preprocessing: [preprocess.jsonPath(`$.${counter}`), preprocess.changePerSecond()],
    });
  const requests = rate("requests", "Requests per second");
  const errors = rate("errors", "Errors per second");
  const latency = item.dependent({
    ...fromStatus,
    key: "orders.latency",
    name: "Latency",
    valueType: "FLOAT",
    units: "s",
    preprocessing: [preprocess.jsonPath("$.latencyMs"), preprocess.multiplier(0.001)],
  });
  const errorShare = item.calculated({
    key: "orders.errors.percent",
    name: "Failed requests",
    valueType: "FLOAT",
    units: "%",
    params: errors
      .avg("15m")
      .times(100)
      .dividedBy(expr.max(requests.avg("15m"), 0.001)),
  });

  const shop = webScenario({ name: "Shop", steps: [{ name: "Basket", url: `${url}/basket`, statusCodes: 200 }] });

  const down = trigger({
    name: "Order service is down",
    expression: state.last().eq(0).or(state.nodata("15m").eq(1)),
    priority: "HIGH",
    tags: [{ tag: "scope", value: "availability" }],
  });

  const depth = item.dependent({
    ...fromStatus,
    key: 'orders.queue.depth["{#QUEUE}"]',
    name: "Queue {#QUEUE}: depth",
    preprocessing: [preprocess.jsonPath("$.queues[?(@.name == '{#QUEUE}')].depth.first()").orDiscard()],
  });
  const depthGraph = graph({ name: "Queue {#QUEUE}", graphItems: [{ item: depth, drawtype: "FILLED_REGION" }] });
  const queues = discovery.dependent({
    key: "orders.queues",
    name: "Queues",
    masterItem: status,
    preprocessing: [preprocess.jsonPath("$.queues"), preprocess.discardUnchangedHeartbeat("1h")],
    lldMacroPaths: [{ lldMacro: "{#QUEUE}", path: "$.name" }],
    filter: { conditions: [{ macro: "{#QUEUE}", operator: "NOT_MATCHES_REGEX", value: "^tmp-" }] },
    itemPrototypes: [depth],
    triggerPrototypes: [
      {
        name: "Queue {#QUEUE} is backing up",
        expression: depth.min("15m").gt(maxDepth.context("{#QUEUE}")),
        priority: "WARNING",
        dependencies: [down],
      },
    ],
    graphPrototypes: [depthGraph],
  });

  return new zabbix.Template("orders", {
    name: "Order service by HTTP",
    groups: [group],
    macros: [port, token, interval, maxErrors, maxDepth, maxDepth.context("mail", 1000)],
    valuemaps: [states],
    items: [status, state, requests, errors, latency, errorShare],
    httptests: [shop],
    discoveryRules: [queues],
    triggers: [
      down,
      {
        name: "Too many requests fail",
        expression: errorShare.min("5m").gt(maxErrors),
        recoveryExpression: errorShare.max("15m").lt(maxErrors),
        opdata: "{ITEM.LASTVALUE1} of requests",
        priority: "AVERAGE",
        dependencies: [down],
      },
      {
        name: "The basket does not load",
        expression: shop.failedStep().last().gt(0),
        priority: "HIGH",
        dependencies: [down],
      },
    ],
    dashboards: [
      {
        name: "Orders",
        widgets: [
          widget.itemValue({ name: "State", item: state, width: 18, height: 4, value: { decimalPlaces: 0 } }),
          widget.gauge({
            name: "Failed requests",
            item: errorShare,
            height: 4,
            thresholds: [{ threshold: settings.maxErrorPercent, color: "E45959" }],
          }),
          widget.problems({ name: "Problems", height: 4 }),
          widget.svgGraph({ name: "Traffic", dataSets: [{ items: [requests, errors] }] }),
          widget.simpleGraph({ name: "Latency", item: latency }),
          widget.graphPrototype({ name: "Queues", graph: depthGraph }),
        ],
      },
    ],
  });
}
