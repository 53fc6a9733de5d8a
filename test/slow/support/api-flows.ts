import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { expect } from "vitest";
import { BUILT_PROGRAM, run } from "./programs.ts";

/** What `apiFlows` needs in the setup. */
export const API_SETTINGS = { add_plugins: ["attachment", "remove"] };

/** Unlike a test of the status alone, this shows the reply's body when it fails. */
const status = (code) => expect.objectContaining({ status: code, body: expect.any(String) });

/** Reads and writes as alice through the API and MCP. Returns the ETag that a page was read and changed with. */
export async function apiFlows(url, site) {
  const token = (await run(BUILT_PROGRAM, ["token", "add", site, "alice", "--scope", "write"])).trim();
  const authorization = `Bearer ${token}`;
  async function call(method, address, json?, headers = {}) {
    const reply = await fetch(`${url}wiki.cgi/api/${address}`, {
      method,
      headers: { authorization, ...(json && { "content-type": "application/json" }), ...headers },
      body: json && JSON.stringify(json),
      redirect: "manual",
    });
    return { status: reply.status, etag: reply.headers.get("etag"), body: await reply.text() };
  }

  expect((await call("GET", "openapi.json")).body).toContain(`"${url}wiki.cgi`);
  // A generated client encodes the slashes in a name.
  expect(await call("PUT", "pages/notes%2Fth%C3%A9", { source: "Green. ".repeat(300) })).toEqual(status(201));
  const { etag, body } = await call("GET", "pages/notes/thé");
  expect(JSON.parse(body).name).toBe("notes/thé");
  const changed = await call("PUT", "pages/notes%2Fth%C3%A9", { source: "Oolong.\n" }, { "if-match": etag });
  expect(changed).toEqual(status(200));
  // The proxy must not replace an error's body with a page of its own.
  expect(JSON.parse((await call("GET", "pages/no%2Fsuch")).body)).toMatchObject({ status: 404 });

  // nginx refuses a body of this size by default, and has a location of its own for PDF files.
  const pdf = `%PDF-1.4\n${"x".repeat(3 * 2 ** 20)}`;
  const files = [{ action: "attach", name: "notes/large.pdf", content: btoa(pdf) }];
  expect(await call("POST", "changes", { message: "large", files })).toEqual(status(200));
  expect((await call("GET", "attachments/notes/large.pdf")).body.length).toBe(pdf.length);
  expect(await call("DELETE", "pages/notes/large.pdf")).toEqual(status(200));

  const client = new Client({ name: "test", version: "1" });
  const requestInit = { headers: { authorization } };
  await client.connect(new StreamableHTTPClientTransport(new URL(`${url}wiki.cgi/mcp`), { requestInit }));
  const edit = { name: "notes/thé", old_text: "Oolong", new_text: "Sencha", message: "by MCP" };
  expect(await client.callTool({ name: "edit_page", arguments: edit })).not.toHaveProperty("isError", true);
  const read = await client.callTool({ name: "read_page", arguments: { name: "notes/thé" } });
  expect(JSON.stringify(read.content)).toContain("Sencha.");
  await client.close();
  return etag;
}
