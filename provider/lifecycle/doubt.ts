import { Refusal } from "../../sdk/core/refusal";

/** A deletion that may well be right, and that cannot be shown to be. The setting `force` lets it go ahead. */
export class Doubt extends Refusal {
  constructor(
    readonly reason: string,
    remedy: string,
  ) {
    super(`${reason} ${remedy} To delete it all the same, run the command with ZABBIX_FORCE=true.`);
  }
}
