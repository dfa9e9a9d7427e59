import { filterFromRow, filterToApi } from "../../../sdk/model/action/filter";
import { correlation, settleCorrelation } from "../../../sdk/model/server/correlation";
import { apiKind } from "../../kind/apiKind";
import { together } from "../../kind/narrowing";

export const kind = apiKind(
  correlation,
  { object: "correlation", auditType: 34, id: "correlationid", name: "name" },
  {
    fromRow: filterFromRow,
    fromApi: settleCorrelation,
    companions: () => together("conditions", "evaltype", "formula"),
    toApi: filterToApi,
  },
);
