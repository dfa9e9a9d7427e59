export { catalog } from "./catalog";
export { widget } from "./model/dashboard/widgets";
export { expr, type Expression, type ItemFilter, type Period } from "./expression";
