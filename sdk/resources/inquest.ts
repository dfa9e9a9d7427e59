import { inquest } from "../model/server/inquest";
import { resourceOf, type ArgsOf } from "./base";

export type InquestArgs = ArgsOf<typeof inquest>;
/** Reports the objects of some kinds that the program does not declare. It never writes or deletes. */
export class Inquest extends resourceOf(inquest) {}
