import { service } from "../../../sdk/model/server/service";
import { apiKind } from "../../kind/apiKind";
import { serviceDeletion } from "../deletion/services";

export const kind = apiKind(
  service,
  { object: "service", auditType: 18, id: "serviceid", name: "name", many: true },
  {
    // Zabbix wants a value with every propagation rule.
    toApi: (params) => (params.propagation_rule === undefined ? params : { propagation_value: 0, ...params }),
    deletionEffects: serviceDeletion,
  },
);
