import { Refusal } from "../../sdk/core/refusal";

/** Zabbix answered, and said no. Nothing of that call was written. */
export class ApiError extends Refusal {
  constructor(
    readonly method: string,
    readonly detail: string,
  ) {
    super(`Zabbix refused ${method}: ${detail}`);
  }
}

/** No usable answer came. A write may or may not have happened, and one that is `late` may still. */
export class NoAnswer extends Refusal {
  constructor(
    message: string,
    readonly late = false,
  ) {
    super(message);
  }
}

/** PHP gave up on the request, as it does past its limits on size, memory and time. A smaller one may pass. */
export class TooLarge extends NoAnswer {}
