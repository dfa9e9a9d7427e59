import { entries, textOf, type Tree } from "../../../core/tree";

export function usualName({ host, hostGroup, map, triggers, label, icon }: Tree): string {
  const [trigger] = entries(triggers)
    .map(({ name }) => textOf(name))
    .sort();
  return textOf(host ?? hostGroup ?? map ?? trigger ?? (label || icon)).replaceAll("\r\n", "\n");
}

/** What links in a program may call an element. */
export const handleOf = (element: Tree): string => textOf(element.name) || usualName(element);

/**
 * Zabbix knows elements by id alone. This names each after what it shows, and the ends of the links likewise, so that
 * the map in the code and the map on the server can be compared.
 */
export function withUsualNames<Body extends Tree>(map: Body): Body {
  const elements = entries(map.elements);
  const namesakes = Map.groupBy(elements, usualName);
  const named = elements.map((element) => {
    const name = usualName(element);
    return {
      ...element,
      name: namesakes.get(name)!.length > 1 ? `${name} at ${textOf(element.x)},${textOf(element.y)}` : name,
    };
  });
  const renamed = new Map(elements.map((element, index) => [handleOf(element), named[index]!.name]));
  const links = entries(map.links).map((link) => ({
    ...link,
    from: renamed.get(textOf(link.from)),
    to: renamed.get(textOf(link.to)),
  }));
  return { ...map, elements: named, links };
}
