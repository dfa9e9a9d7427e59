import { grid } from "./frame";

export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** A widget's size, with as much of its position as the program gives. */
export type Wish = Partial<Box> & Pick<Box, "width" | "height"> & { label: string };

const overlap = (a: Box, b: Box): boolean =>
  a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;

const area = ({ x, y, width, height }: Box): string =>
  `columns ${x} to ${x + width - 1}, rows ${y} to ${y + height - 1}`;

function firstFree(wish: Wish, taken: Box[], fromRow: number): Box | undefined {
  const { width, height } = wish;
  for (let y = wish.y ?? fromRow; y <= Math.min(wish.y ?? Infinity, grid.rows - height); y++) {
    for (let x = wish.x ?? 0; x <= Math.min(wish.x ?? Infinity, grid.columns - width); x++) {
      const box = { x, y, width, height };
      if (!taken.some((other) => overlap(box, other))) return box;
    }
  }
  return undefined;
}

/** Places a page's widgets. Those with a position keep it, and the others flow around them in reading order. */
export function layOut(wishes: Wish[]): { boxes: Box[]; problems: string[] } {
  const problems: string[] = [];
  const placed = new Map<Wish, Box>();
  const page = `a page has ${grid.columns} columns and ${grid.rows} rows`;
  for (const wish of wishes) {
    if (wish.x === undefined || wish.y === undefined) continue;
    const box = { x: wish.x, y: wish.y, width: wish.width, height: wish.height };
    if (box.x + box.width > grid.columns || box.y + box.height > grid.rows) {
      problems.push(`${wish.label} (${area(box)}) overflows: ${page}. Move it or make it smaller.`);
    }
    for (const [{ label }, other] of placed) {
      if (!overlap(box, other)) continue;
      problems.push(`${wish.label} (${area(box)}) overlaps ${label} (${area(other)}). Move one, or leave out x and y.`);
    }
    placed.set(wish, box);
  }
  let row = 0;
  const boxes = wishes.map((wish, index) => {
    const box = placed.get(wish) ?? firstFree(wish, [...placed.values()], row);
    if (!box) {
      const after = index > 0 ? ` after ${wishes[index - 1]!.label}` : "";
      problems.push(`there is no room for ${wish.label}${after}: ${page}. Make it smaller or start another page.`);
      return { x: 0, y: 0, width: wish.width, height: wish.height };
    }
    if (!placed.has(wish)) row = box.y;
    placed.set(wish, box);
    return box;
  });
  return { boxes, problems };
}
