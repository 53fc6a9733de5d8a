import { Html } from "../../markup/html.ts";
import { bodyOf, type Piece } from "./bodies.ts";
import { Frame } from "./frame.ts";

/** Has the same effect on `frame` as running `make` in it, whether or not `make` has to run. */
export async function rememberedPiece<Value>(
  frame: Frame,
  key: string,
  make: (frame: Frame) => Promise<Value>,
): Promise<Value> {
  const { stage, file, parent, isIncluded, isSidebar } = frame;
  const wholeKey = `${parent !== undefined} ${isIncluded} ${isSidebar} ${key}`;
  const known = stage.bodies.getPiece(file.name, wholeKey);
  if (known) {
    addTo(frame, known);
    // The key stands for one `make`, and so for one type.
    return known.value as Value;
  }

  const inner = new Frame(stage, file, { parent, isIncluded, isSidebar });
  const pieceOf = (value: unknown): Piece => ({ value, made: bodyOf(inner, ""), dependsOn: inner.dependsOn });
  let value: Value;
  try {
    value = await make(inner);
  } catch (error) {
    addTo(frame, pieceOf(undefined));
    throw error;
  }
  flattenMarkupIn(value);
  const piece = pieceOf(value);
  stage.bodies.keepPiece(file.name, wholeKey, piece);
  addTo(frame, piece);
  return value;
}

/**
 * V8 holds a string as the tree of the parts that it was added up from, and walks that whenever the string
 * is put into a longer one, until something searches the string itself.
 */
function flattenMarkupIn(value: unknown, depth = 2): void {
  if (value instanceof Html) /^/.test(value.markup);
  else if (depth > 0 && typeof value === "object" && value !== null) {
    for (const part of Object.values(value)) flattenMarkupIn(part, depth - 1);
  }
}

function addTo(frame: Frame, { made, dependsOn }: Piece): void {
  frame.absorb(made, frame.outputs);
  frame.diagnostics.push(...made.diagnostics);
  if (dependsOn === "destination" || frame.dependsOn === "nothing") frame.dependsOn = dependsOn;
  frame.budget.charge(made.cost.steps, made.cost.size);
}
