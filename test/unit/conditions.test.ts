import * as fc from "fast-check";
import { expect, test } from "vitest";
import { diff } from "../../provider/diff/diff";
import { condition, operation, type Condition } from "../../sdk";
import { labelAt } from "../../sdk/core/text";
import { autoregistrationAction, discoveryAction, serviceAction, triggerAction } from "../../sdk/model/action";
import { specOf, type Declaration } from "../../sdk/declare/declaration";
import type { Json } from "../harness/relay.ts";
import { typeErrors } from "../harness/types.ts";

const notify = operation.message({ users: ["Admin"] });
const bodyOf = (args: object, declaration: Declaration = triggerAction): Json =>
  specOf(declaration, JSON.parse(JSON.stringify({ operations: [notify], ...args })), { name: "x" }).body;

interface Sample {
  built: Condition;
  holds(tags: boolean[]): boolean;
}

const { sample } = fc.letrec<{ sample: Sample }>((tie) => ({
  sample: fc.oneof(
    { maxDepth: 5 },
    fc.nat(3).map((n): Sample => ({ built: condition.tag(`${n}`), holds: (tags) => tags[n]! })),
    tie("sample").map((a): Sample => ({ built: a.built.not(), holds: (tags) => !a.holds(tags) })),
    fc.tuple(tie("sample"), tie("sample"), fc.boolean()).map(([a, b, isAnd]): Sample => ({
      built: isAnd ? a.built.and(b.built) : a.built.or(b.built),
      holds: (tags) => (isAnd ? a.holds(tags) && b.holds(tags) : a.holds(tags) || b.holds(tags)),
    })),
  ),
}));

test("a formula means what was built, and settles to itself", async () => {
  const property = fc.property(sample, ({ built, holds }) => {
    const body = bodyOf({ condition: built });
    expect(body.formula).not.toMatch(/not not/);
    const code = (body.formula || "A").replaceAll("and", "&&").replaceAll("or", "||").replaceAll("not", "!");
    const evaluate = new Function(...body.conditions.map((_: Json, index: number) => labelAt(index)), `return ${code}`);
    for (let bits = 0; bits < 16; bits++) {
      const tags = [1, 2, 4, 8].map((bit) => (bits & bit) > 0);
      expect(evaluate(...body.conditions.map(({ value }: Json) => tags[value]))).toBe(holds(tags));
    }
    expect(bodyOf(triggerAction.argumentsOf({ name: "x", body }))).toEqual(body);
  });
  await fc.assert(property, { seed: 5, numRuns: 200 });
});

test("neither labels nor order make a difference, and a swap of two conditions does", () => {
  const [a, b, c] = ["a", "b", "c"].map((tag) => condition.tag(tag)) as Json[];
  const built = bodyOf({ condition: a.and(b.or(c).not()) });
  expect(built.formula).toBe("A and not (B or C)");
  const labelled = Object.entries({ Q: "c", AA: "a", B: "b" }).map(([formulaid, value]) => ({
    type: "TAG",
    value,
    formulaid,
  }));
  expect(bodyOf({ conditions: labelled, formula: "not(Q or B) and (AA)" })).toEqual(built);
  expect(diff(built, bodyOf({ condition: b.and(a.or(c).not()) }), triggerAction.shape)).toMatchObject([
    { before: "[tag is a] and not ([tag is b] or [tag is c])", after: "not ([tag is a] or [tag is c]) and [tag is b]" },
  ]);

  const many = Array.from({ length: 30 }, (_, index) => condition.tag(`t${index}`));
  expect(bodyOf({ condition: a.or(...many) }).formula).toMatch(/^A or B .* or Z or AA or AB or AC or AD or AE$/);

  const later = operation.message({ users: ["b", "a"], escStepFrom: 2 });
  const same = { type: "MESSAGE", users: ["a", "b"], escStepFrom: 2, escStepTo: 2, escPeriod: 0 };
  const differences = (one: object[], other: object[]) =>
    diff(bodyOf({ operations: one }), bodyOf({ operations: other }), triggerAction.shape);
  expect(differences([notify, later], [same, notify])).toEqual([]);
  expect(differences([same], [{ ...same, subject: "" }])).not.toEqual([]);
});

const tag = { type: "TAG", value: "a" };

test.each<[object, string, Declaration?]>([
  [{ condition: condition.hostName.contains("a") }, "condition.type must be one of HOST_GROUP, HOST, TRIGGER"],
  [{ condition: condition.tag("a").or(condition.severity("HIHG" as never)) }, 'DISASTER. Did you mean "HIGH"?'],
  [{ conditions: [{ type: "EVENT_NAME", operator: "EQUAL", value: "a" }] }, "operator must be one of LIKE, NOT_LIKE"],
  [{ condition: condition.timePeriod.in("Mon 9-5") }, 'must be written as in "1-5,09:00-18:00"'],
  [{ condition: tag, conditions: [tag] }, "conditions cannot be given beside condition"],
  [{ conditions: [tag], formula: "A and" }, "formula needs a label at its end"],
  [{ conditions: [tag], formula: "A AND A" }, 'formula needs "and" or "or" where it has "AND"'],
  [{ conditions: [tag], formula: "(A" }, 'formula needs "and", "or" or ")" at its end'],
  [{ conditions: [tag], formula: "A or B" }, "no condition has the label B. The labels are A."],
  [{ conditions: [tag, tag], formula: "A" }, "formula must use the condition B"],
  [{ conditions: [tag], formula: "A", evaltype: "OR" }, "formula is only for the evaltype FORMULA"],
  [{ operations: [] }, "operations must not be empty"],
  [{ operations: [operation.message({})] }, "a message needs someone to go to"],
  [{ operations: [{ ...notify, escStepFrom: 3, escStepTo: 2 }] }, "escStepTo must not be less than escStepFrom"],
  [{ operations: [operation.script({ script: "a", currentHost: false })] }, "currentHost must be true when"],
  [{ recoveryOperations: [{ ...notify, escStepFrom: 2 }] }, 'there is no field "escStepFrom"'],
  [{ escPeriod: "30s" }, "escPeriod must be from 1m to 1w"],
  [{ operations: [operation.script({ script: "a", hosts: ["b"] })] }, 'there is no field "hosts"', serviceAction],
  [{ operations: [operation.addHost(), operation.addHost()] }, "has ADD_HOST twice", autoregistrationAction],
  [{ condition: condition.receivedValue.contains("") }, '"received value contains" needs a value', discoveryAction],
  [{ condition: condition.hostIp("office") }, "must be written as in", discoveryAction],
])("%j is refused", (args, problem, declaration) => {
  expect(() => bodyOf(args, declaration)).toThrow(problem);
});

test("what Zabbix does not allow does not compile, and what it allows does", () => {
  const preamble = `
    import * as pulumi from "@pulumi/pulumi";
    import * as zabbix from "../../sdk";
    import { condition as c, operation as o } from "../../sdk";
    const [group, users] = [new zabbix.HostGroup("a"), new zabbix.UserGroup("b")];
    const trigger = (args: zabbix.TriggerActionArgs) => args;
    const service = (args: zabbix.ServiceActionArgs) => args;
    const internal = (args: zabbix.InternalActionArgs) => args;
    const agents = (args: zabbix.AutoregistrationActionArgs) => args;
  `;
  const uses = [
    `trigger({ condition: c.hostGroup(group).and(c.severity.atLeast("HIGH")), operations: [o.message({ groups: [users] })] })`,
    `trigger({ condition: c.tag("a").or(c.suppressed.no(), c.host(pulumi.output("a")).not(), c.trigger("a", "b")) })`,
    `trigger({ conditions: [c.tagValue.contains("a", 1), { type: "SEVERITY", value: "HIGH" }], formula: "A or B" })`,
    `trigger({ operations: [o.script({ script: "a", hosts: ["b"], escStepFrom: 2, acknowledged: false })] })`,
    `trigger({ updateOperations: [o.notifyAllInvolved({ mediaType: "a" }), { type: "MESSAGE", users: ["a"] }] })`,
    `service({ condition: c.tag("a").and(c.service("b")), recoveryOperations: [o.script({ script: "a" }), o.notifyAllInvolved()] })`,
    `internal({ condition: c.tag("a").and(c.hostGroup(group)), operations: [o.message({ users: ["a"], escStepTo: 0 })] })`,
    `agents({ condition: c.proxy("a").and(c.hostName.matches("b")), operations: [o.addHost(), o.addToGroups([group])] })`,
    `c.tag("a").and(c.severity("HIGH")) satisfies zabbix.Condition`,
  ];
  const misuses = [
    `c.severity.contains("HIGH")`,
    `c.severity("VERY_HIGH")`,
    `c.eventName("a")`,
    `c.hostGroup(users)`,
    `c.severity("HIGH").and(c.hostName.contains("a"))`,
    `trigger({ condition: c.hostName.contains("a") })`,
    `internal({ condition: c.tag("a").and(c.severity("HIGH")) })`,
    `internal({ condition: c.tag("a").or(c.host("a"), c.severity("HIGH")).not() })`,
    `trigger({ conditions: [c.tag("a").not()] })`,
    `trigger({ conditions: [{ type: "EVENT_NAME", operator: "EQUAL", value: "a" }] })`,
    `trigger({ operations: [o.addHost()] })`,
    `trigger({ operations: [o.notifyAllInvolved()] })`,
    `trigger({ recoveryOperations: [o.message({ users: ["a"], escStepFrom: 2 })] })`,
    `trigger({ recoveryOperations: [o.notifyAllInvolved({ mediaType: "a" })] })`,
    `service({ operations: [o.script({ script: "a", hosts: ["b"] })] })`,
    `internal({ operations: [o.message({ users: ["a"], acknowledged: true })] })`,
    `agents({ pauseSuppressed: false })`,
    `o.message({ users: ["a"], subjcet: "b" })`,
    `o.script({ hosts: ["a"] })`,
  ];
  expect(typeErrors(preamble, uses, misuses)).toEqual([]);
});
