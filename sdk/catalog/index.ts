import { atLeast, newestVersion, oldestVersion, type Version } from "../core/version";
import { functions, signatureOf, type ValueType } from "./functions";
import { inventoryFields, type InventoryField } from "./inventory";
import { stockMediaTypes, stockRoles, type StockMediaType } from "./stock";

export interface CatalogFunction {
  name: string;
  /** As in `count(/host/key, period, [operator], [pattern])`, with the parameters that the version has. */
  signature: string;
  /** The first Zabbix that has it, of those that this package supports. */
  since: Version;
  /** The value types of the items that it reads; absent when its arguments are values. */
  valueTypes?: readonly ValueType[];
  /** Whether triggers lack it. */
  calculatedOnly: boolean;
}

/** What Zabbix comes with. A `version` is `major.minor`, and defaults to the newest. */
export const catalog = Object.freeze({
  /** The functions of triggers and calculated items. A name such as `avg` is there twice: of an item, and of values. */
  functions(version: Version = newestVersion): CatalogFunction[] {
    const isThere = ({ since = oldestVersion }: { since?: Version }): boolean => atLeast(version, since);
    return [...functions.history, ...functions.call]
      .filter(([, entry]) => isThere(entry))
      .map(([name, entry]) => ({
        name,
        signature: signatureOf(name, { ...entry, parameters: entry.parameters.filter(isThere) }),
        since: entry.since ?? oldestVersion,
        ...(entry.reads && { valueTypes: [...entry.reads] }),
        calculatedOnly: entry.calculatedOnly ?? false,
      }));
  },
  /** The fields of a host's inventory, as Zabbix spells them. They are the same in every version. */
  inventoryFields: (): InventoryField[] => [...inventoryFields],
  /** The names of the media types of a new installation. */
  mediaTypes: (version: Version = newestVersion): StockMediaType[] => stockMediaTypes(version),
  /** The names of the user roles of a new installation. They are the same in every version. */
  roles: (): (typeof stockRoles)[number][] => [...stockRoles],
});
