// Each tool calls a JSON API route, which checks the token's rights. The texts are for a model, so are not translated.

import type { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import type { CallToolResult } from "@modelcontextprotocol/sdk/types.js";
import { ApiError, type ApiRequest } from "hookwiki";
import { createWikiQueue, foldName } from "hookwiki/util";
import * as z from "zod";
import { extractSection, listHeadings } from "./sections.ts";

/** Characters of a page in one result. A whole large page would fill a model's context. */
const PART_LENGTH = 30_000;
const MAX_HEADINGS = 200;

const NAME = z.string().min(1).describe("The page's name, such as blog/tea.");
const MESSAGE = z.string().optional().describe("A short description of the change, for the history.");
const CURSOR = z.string().optional().describe("The `next` of the previous result, to get more.");
const PROPOSAL = z
  .number()
  .int()
  .optional()
  .describe("The number of your proposal, to work on its text of the page instead of the published text.");
const limit = (usual: number) => z.number().int().min(1).max(200).default(usual);
const READS = { readOnlyHint: true, openWorldHint: false };
const WRITES = { readOnlyHint: false, destructiveHint: true, openWorldHint: false };

const PAGE = z.looseObject({ source: z.string(), revision: z.string().optional() });
const PROPOSED = z.object({
  files: z.array(
    z.object({ name: z.string().optional(), source: z.string().optional(), base: z.string().optional() }),
  ),
});
const SAVED = z.object({
  name: z.string().optional(),
  url: z.string(),
  revision: z.string().optional(),
  proposal: z.number().optional(),
});

const toResult = (...parts: unknown[]): CallToolResult => ({
  content: parts.map((part) => ({
    type: "text",
    text: typeof part === "string" ? part : JSON.stringify(part),
  })),
});

interface PageInput {
  readonly name: string;
  readonly revision?: string | undefined;
  readonly proposal?: number | undefined;
}

/** Reads the proposal's text of a page if there is one, and otherwise the published text. */
async function readPage(
  request: ApiRequest,
  { proposal: id, ...input }: PageInput,
): Promise<z.infer<typeof PAGE>> {
  const files =
    id === undefined ? [] : PROPOSED.parse((await request.call("getProposal", { id })).json).files;
  const file = files.find(({ name }) => name !== undefined && foldName(name) === foldName(input.name));
  if (file?.source !== undefined) return { name: file.name, source: file.source, revision: file.base };
  return PAGE.parse((await request.call("getPage", { ...input, html: false })).json);
}

/** Returns where a part that starts at `offset` ends, which is never inside a character. */
function findPartEnd(text: string, offset: number): number {
  const end = offset + PART_LENGTH;
  return (text.codePointAt(end - 1) ?? 0) > 0xffff ? end + 1 : end;
}

function addReadingTools(server: McpServer, request: ApiRequest): void {
  const forward = async (id: string, input: object) => toResult((await request.call(id, input)).json);
  if (request.site.isEnabled("search")) {
    server.registerTool(
      "search",
      {
        description:
          "Search the text of all pages. Returns the best matches, each with its name, title and an excerpt.",
        inputSchema: {
          query: z
            .string()
            .describe('Words to find. It also takes "a phrase", -excluded, OR, title:word and tag:name.'),
          limit: limit(10),
          cursor: CURSOR,
        },
        annotations: READS,
      },
      ({ query, ...paging }) => forward("search", { q: query, ...paging }),
    );
  }
  server.registerTool(
    "read_page",
    {
      description:
        "Read a page. Returns its details (title, revision, sections, tags, links and backlinks), and then its source text. A long page comes in parts: ask for one `section`, or go on from `next_offset`.",
      inputSchema: {
        name: NAME,
        section: z.string().optional().describe("The text of a heading, to read only that section."),
        offset: z.number().int().min(0).default(0).describe("The character to start from."),
        revision: z.string().optional().describe("Read the page as it was at this revision."),
        proposal: PROPOSAL,
      },
      annotations: READS,
    },
    async ({ section, offset, ...input }) => {
      const { source, ...details } = await readPage(request, input);
      const text = section ? extractSection(source, section) : source;
      const end = findPartEnd(text, offset);
      const part = text.slice(offset, end);
      const warning =
        part === source
          ? undefined
          : "This is only a part. Change it with edit_page: write_page would drop the rest.";
      const sections = listHeadings(source)
        .slice(0, MAX_HEADINGS)
        .map((heading) => heading.text);
      return toResult(
        { ...details, sections, next_offset: end < text.length ? end : undefined, warning },
        part,
      );
    },
  );
  server.registerTool(
    "list_pages",
    {
      description: "List pages by name, tag or link, with their titles and dates.",
      inputSchema: {
        select: z
          .string()
          .optional()
          .describe(
            "A PageSpec, such as `blog/*`, `tagged(tea)`, `link(index)` or `blog/* and !*/Discussion`. The default is every page.",
          ),
        sort: z
          .string()
          .optional()
          .describe(
            "`title`, `age` (newest first) or `mtime` (last changed first). A leading `-` reverses it.",
          ),
        limit: limit(50),
        cursor: CURSOR,
      },
      annotations: READS,
    },
    (input) => forward("listPages", input),
  );
  server.registerTool(
    "recent_changes",
    {
      description:
        "List the latest changes, newest first, with who made each and which files it changed. With `revision`, show that one change with its diff.",
      inputSchema: {
        name: NAME.optional().describe("Only the changes to this page."),
        revision: z.string().optional(),
        limit: limit(20),
        cursor: CURSOR,
      },
      annotations: READS,
    },
    ({ name, revision, ...paging }) =>
      revision ? forward("getChange", { revision }) : forward("listChanges", { page: name, ...paging }),
  );
}

async function savePage(
  request: ApiRequest,
  {
    revision,
    proposal,
    ...page
  }: PageInput & { readonly source: string; readonly message?: string | undefined },
): Promise<CallToolResult> {
  const input = { ...page, topic: proposal?.toString() };
  try {
    const saved = SAVED.parse((await request.call("putPage", input, { "if-match": revision })).json);
    return toResult({
      status: saved.proposal
        ? "Not published yet: it waits for a person's review. To change it further, pass its number as `proposal`."
        : "Published.",
      ...saved,
    });
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    const advice =
      error.status === 409
        ? `${error.message} Nothing was saved.`
        : "The page exists, and this is not a revision of it.";
    throw new Error(`${advice} Call read_page, and pass its revision; or use edit_page.`);
  }
}

function replaceOnce(source: string, oldText: string, newText: string): string {
  const start = source.indexOf(oldText);
  if (start < 0)
    throw new Error(
      "old_text is not in the page. Call read_page, and copy the text exactly, with its spaces and line breaks.",
    );
  if (source.includes(oldText, start + 1))
    throw new Error("old_text is in the page more than once. Include more of the text around it.");
  return source.slice(0, start) + newText + source.slice(start + oldText.length);
}

/** Edits run one at a time. Assistants call tools in parallel, and parallel edits of a proposal are not merged. */
const enqueue = createWikiQueue();

function addWritingTools(server: McpServer, request: ApiRequest): void {
  server.registerTool(
    "write_page",
    {
      description: "Create a page, or replace all of its text. To change part of a page, use edit_page.",
      inputSchema: {
        name: NAME,
        source: z.string().describe("The page's whole text."),
        revision: z
          .string()
          .optional()
          .describe(
            "For a page that exists: the revision from read_page. Others' changes since then are merged.",
          ),
        message: MESSAGE,
        proposal: PROPOSAL,
      },
      annotations: WRITES,
    },
    (input) => savePage(request, input),
  );
  server.registerTool(
    "edit_page",
    {
      description: "Replace one exact piece of a page's source text, and leave the rest as it is.",
      inputSchema: {
        name: NAME,
        old_text: z.string().min(1).describe("The text to replace. It must occur exactly once in the page."),
        new_text: z.string().describe("What to put in its place."),
        message: MESSAGE,
        proposal: PROPOSAL,
      },
      annotations: WRITES,
    },
    ({ old_text, new_text, message, ...page }) =>
      enqueue(request.wiki, async () => {
        const { source, revision = "*" } = await readPage(request, page);
        return savePage(request, {
          ...page,
          message,
          revision,
          source: replaceOnce(source, old_text, new_text),
        });
      }),
  );
}

/** Adds the tools that the token's scope allows. The SDK turns a thrown error into a result that the model sees. */
export function addTools(server: McpServer, request: ApiRequest): void {
  addReadingTools(server, request);
  if (request.scope !== "read" && request.site.isEnabled("editpage")) addWritingTools(server, request);
}
