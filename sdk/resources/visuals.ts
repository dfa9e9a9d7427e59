import { dashboard } from "../model/visuals/dashboard/global";
import { image } from "../model/visuals/image";
import { map } from "../model/visuals/map";
import { resourceOf } from "./base";

/** A global dashboard. A template's dashboards are an argument of `Template`. */
export class Dashboard extends resourceOf(dashboard) {}

/** A network map. */
export class Map extends resourceOf(map) {}

/** An icon or a background for maps. */
export class Image extends resourceOf(image) {}
