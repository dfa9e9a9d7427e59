import { filterFromRow, filterToApi } from "../../../sdk/model/action/filter";
import { correlation, settleCorrelation } from "../../../sdk/model/server/correlation";
import { apiKind } from "../../kind/apiKind";

export const kind = apiKind(
  correlation,
  { object: "correlation", auditType: 34, id: "correlationid", name: "name" },
  { fromRow: filterFromRow, fromApi: settleCorrelation, toApi: filterToApi },
);
