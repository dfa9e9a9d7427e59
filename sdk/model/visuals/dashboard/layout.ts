import { grid } from "../../../catalog/widgets";

export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** A widget's size, with as much of its position as the program gives. */
export type Placement = Partial<Box> & Pick<Box, "width" | "height"> & { label: string };

const overlap = (a: Box, b: Box): boolean =>
  a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;

const area = ({ x, y, width, height }: Box): string =>
  `columns ${x} to ${x + width - 1}, rows ${y} to ${y + height - 1}`;

function firstFree(placement: Placement, taken: Box[], fromRow: number): Box | undefined {
  const { width, height } = placement;
  for (let y = placement.y ?? fromRow; y <= Math.min(placement.y ?? Infinity, grid.rows - height); y++) {
    for (let x = placement.x ?? 0; x <= Math.min(placement.x ?? Infinity, grid.columns - width); x++) {
      const box = { x, y, width, height };
      if (!taken.some((other) => overlap(box, other))) return box;
    }
  }
  return undefined;
}

/** Places a page's widgets. Those with a position keep it, and the others flow around them in reading order. */
export function layOut(placements: Placement[]): { boxes: Box[]; problems: string[] } {
  const problems: string[] = [];
  const placed = new Map<Placement, Box>();
  const page = `a page has ${grid.columns} columns and ${grid.rows} rows`;
  for (const placement of placements) {
    if (placement.x === undefined || placement.y === undefined) continue;
    const box = { x: placement.x, y: placement.y, width: placement.width, height: placement.height };
    if (box.x + box.width > grid.columns || box.y + box.height > grid.rows) {
      problems.push(`${placement.label} (${area(box)}) overflows: ${page}. Move it or make it smaller.`);
    }
    for (const [{ label }, other] of placed) {
      if (!overlap(box, other)) continue;
      problems.push(
        `${placement.label} (${area(box)}) overlaps ${label} (${area(other)}). Move one, or leave out x and y.`,
      );
    }
    placed.set(placement, box);
  }
  let row = 0;
  const boxes = placements.map((placement, index) => {
    const box = placed.get(placement) ?? firstFree(placement, [...placed.values()], row);
    if (!box) {
      const after = index > 0 ? ` after ${placements[index - 1]!.label}` : "";
      problems.push(`there is no room for ${placement.label}${after}: ${page}. Make it smaller or start another page.`);
      return { x: 0, y: 0, width: placement.width, height: placement.height };
    }
    if (!placed.has(placement)) row = box.y;
    placed.set(placement, box);
    return box;
  });
  return { boxes, problems };
}
