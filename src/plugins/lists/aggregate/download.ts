import { decodeText, normalizeText, VERSION } from "hookwiki/util";
import { requireWebAddress } from "./feeds.ts";
import { type FeedItem, findFeedLink, parseFeed } from "./parse.ts";

const MAX_MEBIBYTES = 10;
const MAX_SECONDS = 30;
/** The first request, the redirects, and the step from a web page to its feed. */
const MAX_REQUESTS = 6;

async function readBody({ body }: Response): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  // The chunks are already decompressed.
  for await (const chunk of body ?? []) {
    size += chunk.length;
    if (size > MAX_MEBIBYTES * 2 ** 20) throw new Error(`it is over the limit of ${MAX_MEBIBYTES} MiB`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** The document's own declaration wins, because servers often add a default charset to every reply. */
function decode(bytes: Buffer, contentType: string): string {
  const declared = /^\s*<\?xml[^>]*encoding=["']([\w-]+)/.exec(bytes.toString("latin1", 0, 200))?.[1];
  const label = declared ?? /charset="?([\w-]+)/i.exec(contentType)?.[1];
  const decoder = new TextDecoder(label);
  // `decodeText` tells these apart by itself, and copes with a feed that mixes them.
  return /^(utf|windows-1252)/.test(decoder.encoding)
    ? decodeText(bytes).text
    : normalizeText(decoder.decode(bytes));
}

/** Fetches an allowed address. It follows links only on the same host and port, or to another allowed address. */
export async function downloadFeed(first: string, allowed: ReadonlySet<string>): Promise<FeedItem[]> {
  const signal = AbortSignal.timeout(MAX_SECONDS * 1000);
  const headers = { "user-agent": `hookwiki/${VERSION}` };
  let address = first;
  for (let count = 0; count < MAX_REQUESTS; count++) {
    const response = await fetch(address, { signal, headers, redirect: "manual" });
    let link = response.headers.get("location") ?? undefined;
    if (response.ok) {
      const text = decode(await readBody(response), response.headers.get("content-type") ?? "");
      const items = parseFeed(text, address);
      if (items) return items;
      link = findFeedLink(text);
      if (link === undefined) throw new Error("it is not a feed, and links to none");
    } else {
      await response.body?.cancel();
      if (link === undefined) throw new Error(`the server answered ${response.status}`);
    }
    const next = requireWebAddress(new URL(link, address).href);
    if (new URL(next).host !== new URL(address).host && !allowed.has(next)) {
      throw new Error(`it leads to ${next}, which is on another host and not in aggregate_feeds`);
    }
    address = next;
  }
  throw new Error(`it takes over the limit of ${MAX_REQUESTS} requests to reach`);
}
