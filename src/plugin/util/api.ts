import { WikiError } from "../../base/errors.ts";
import type { JsonSchema } from "../index.ts";

type Properties = Readonly<Record<string, JsonSchema>>;

/** Builds the JSON Schemas of an API route. In `object`, a name that ends in `?` is optional. */
export const schema = {
  text: (description: string): JsonSchema => ({ type: "string", description }),
  choice: (description: string, values: readonly string[]): JsonSchema => ({
    type: "string",
    description,
    enum: values,
  }),
  integer: (description: string): JsonSchema => ({ type: "integer", description }),
  flag: (description: string): JsonSchema => ({ type: "boolean", description }),
  list: (items: JsonSchema): JsonSchema => ({ type: "array", items }),
  object(properties: Properties): JsonSchema {
    const required = Object.keys(properties).filter((name) => !name.endsWith("?"));
    return {
      type: "object",
      properties: Object.fromEntries(
        Object.entries(properties).map(([name, value]) => [name.replace(/\?$/, ""), value]),
      ),
      ...(required.length > 0 && { required }),
    };
  },
};

/** The parameters and the result of an API route that lists things a page at a time. */
export const paging = {
  query: {
    "limit?": { type: "integer", description: "How many to list.", minimum: 1, maximum: 500, default: 50 },
    "cursor?": schema.text("The `next` of the previous reply."),
  },
  next: { type: "string", nullable: true, description: "The cursor for the rest, or null if this is all." },
  /** Returns the position that a cursor made by `toCursor` stands for. */
  toOffset(cursor = "0"): number {
    if (/^\d{1,9}$/.test(cursor)) return Number(cursor);
    throw new WikiError("The cursor is not one that this wiki gave out.");
  },
  toCursor: (offset: number, total: number): string | null => (offset < total ? String(offset) : null),
};

/** The `replies` of an API route that changes the wiki. */
export const CHANGE_REPLIES = {
  200: schema.object({ "revision?": schema.text("The wiki's revision after the change.") }),
  202: schema.object({
    proposal: schema.integer("The change is not published. It waits for review as this proposal."),
    url: schema.text("The proposal's page."),
  }),
};
