import { entries, isTree, pick, textOf, type Tree } from "../../core/tree";
import { snakeCase } from "../../core/text";
import { filterFromRow, filterToApi } from "./filter";
import { operationNouns } from ".";

// The API nests what the arguments keep flat. Both forms here are in the API's names and codes.

const currentHost = "0";
const eventAcknowledged = 14;
const and = "1";

function flatOperation({ opmessage, opcommand, opinventory, opconditions, ...operation }: Tree): Tree {
  const flat: Tree = { ...operation, ...(opcommand as Tree), ...(opinventory as Tree) };
  if (isTree(opmessage)) {
    flat.mediatypeid = opmessage.mediatypeid;
    if (textOf(opmessage.default_msg) === "0") Object.assign(flat, pick(opmessage, "subject", "message"));
  }
  if (operation.opcommand_hst) {
    flat.current_host = Number(entries(operation.opcommand_hst).some(({ hostid }) => hostid === currentHost));
  }
  const [only, other] = entries(opconditions);
  if (!other) flat.acknowledged = only?.value;
  else if (textOf(operation.evaltype) === and) flat.acknowledged = "YES and NO";
  return flat;
}

function nestedOperation(flat: Tree, canAcknowledge: boolean): Tree {
  const { mediatypeid = "0", subject, message, scriptid, inventory_mode, current_host, acknowledged, ...nested } = flat;
  const text = subject === undefined ? { default_msg: 1 } : { default_msg: 0, subject, message };
  // An update keeps whatever it is not sent, even from another operation of the same type.
  if (flat.operationtype === 0 || flat.operationtype === 12) nested.opmessage = { ...text, mediatypeid };
  if (flat.operationtype === 11) nested.opmessage = text;
  if (scriptid) nested.opcommand = { scriptid };
  if (current_host) nested.opcommand_hst = [{ hostid: currentHost }, ...entries(flat.opcommand_hst)];
  if (inventory_mode !== undefined) nested.opinventory = { inventory_mode };
  if (!canAcknowledge) return nested;
  const opconditions =
    acknowledged === undefined ? [] : [{ conditiontype: eventAcknowledged, value: `${acknowledged}` }];
  return { ...nested, evaltype: 0, opconditions };
}

export function mapOperations(action: Tree, change: (operation: Tree, list: string) => Tree): Tree {
  const lists = Object.keys(operationNouns)
    .map(snakeCase)
    .filter((list) => action[list])
    .map((list) => [list, entries(action[list]).map((it) => change(it, list))]);
  return { ...action, ...Object.fromEntries(lists) };
}

export const flatAction = (row: Tree): Tree => mapOperations(filterFromRow(row), flatOperation);

export const nestedAction = (params: Tree): Tree =>
  mapOperations(filterToApi(params), (it, list) =>
    nestedOperation(it, params.eventsource === 0 && list === "operations"),
  );
