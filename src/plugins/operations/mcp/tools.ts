// Each tool calls a route of the JSON API, which checks the token's rights. These texts are for a model, and are not translated.

import type { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import type { CallToolResult } from "@modelcontextprotocol/sdk/types.js";
import { ApiError, type ApiRequest } from "hookwiki";
import * as z from "zod";
import { extractSection, listHeadings } from "./sections.ts";

/** Characters of a page in one result. A whole large page would fill a model's context. */
const PART_LENGTH = 30_000;
const MAX_HEADINGS = 200;

const NAME = z.string().min(1).describe("The page's name, such as blog/tea.");
const MESSAGE = z.string().optional().describe("A short description of the change, for the history.");
const CURSOR = z.string().optional().describe("The `next` of the previous result, to get more.");
const limit = (usual: number) => z.number().int().min(1).max(200).default(usual);
const READS = { readOnlyHint: true, openWorldHint: false };
const WRITES = { readOnlyHint: false, destructiveHint: true, openWorldHint: false };

const PAGE = z.looseObject({ source: z.string(), revision: z.string().optional() });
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
      },
      annotations: READS,
    },
    async ({ section, offset, ...input }) => {
      const { source, ...details } = PAGE.parse(
        (await request.call("getPage", { ...input, html: false })).json,
      );
      const text = section ? extractSection(source, section) : source;
      const end = offset + PART_LENGTH;
      const sections = listHeadings(source)
        .slice(0, MAX_HEADINGS)
        .map((heading) => heading.text);
      return toResult(
        { ...details, sections, next_offset: end < text.length ? end : undefined },
        text.slice(offset, end),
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
  input: object,
  revision: string | undefined,
): Promise<CallToolResult> {
  try {
    const saved = SAVED.parse((await request.call("putPage", input, { "if-match": revision })).json);
    return toResult({
      status: saved.proposal ? "Not published yet: it waits for a person's review." : "Published.",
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
      },
      annotations: WRITES,
    },
    ({ revision, ...input }) => savePage(request, input, revision),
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
      },
      annotations: WRITES,
    },
    async ({ name, old_text, new_text, message }) => {
      const { source, revision } = PAGE.parse((await request.call("getPage", { name, html: false })).json);
      return savePage(
        request,
        { name, message, source: replaceOnce(source, old_text, new_text) },
        revision ?? "*",
      );
    },
  );
}

/** Adds the tools that the token's scope allows. The SDK turns a thrown error into a result that the model sees. */
export function addTools(server: McpServer, request: ApiRequest): void {
  addReadingTools(server, request);
  if (request.scope !== "read" && request.site.isEnabled("editpage")) addWritingTools(server, request);
}
