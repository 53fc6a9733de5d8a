import { getErrorMessage, WikiError } from "../../base/errors.ts";
import type { OutputPath } from "../../names/index.ts";
import type { WikiFile } from "../../plugin/site.ts";
import type { Diagnostic } from "../diagnostics.ts";
import type { PlannedOutput } from "../output/plan.ts";
import { createRecorder, type Read } from "../reads.ts";
import { SiteReader } from "../site-reader.ts";
import { renderDocument } from "./document.ts";
import type { RenderContext } from "./render-state.ts";

interface Output {
  readonly path: OutputPath;
  readonly role: PlannedOutput["role"];
  readonly content: string | Buffer;
}

interface RenderedOutputs {
  readonly reads: Iterable<Read>;
  readonly diagnostics: readonly Diagnostic[];
  readonly outputs: readonly Output[];
}

/** Renders a page's document and its other files, such as its feeds. */
export async function renderOutputs(context: RenderContext, file: WikiFile): Promise<RenderedOutputs> {
  const { data } = context;
  // These reads are used only if `pagePath` throws. Otherwise the rendering records them again.
  const reads = new Set<Read>();
  let pagePath: OutputPath;
  try {
    pagePath = data.config.functions.pagePath(new SiteReader(data, createRecorder(reads)), file.name);
  } catch (error) {
    if (!(error instanceof WikiError)) throw error;
    const diagnostic: Diagnostic = {
      file: file.path,
      line: 1,
      kind: "error",
      message: getErrorMessage(error),
    };
    return { reads, diagnostics: [diagnostic], outputs: [] };
  }
  const { rendering, document } = await renderDocument(context, file);
  const outputs = new Map<OutputPath, Output>();
  for (const [path, content] of rendering.borrowedOutputs)
    outputs.set(path, { path, role: "borrowed", content });
  for (const [path, content] of rendering.outputs) outputs.set(path, { path, role: "extra", content });
  outputs.set(pagePath, { path: pagePath, role: "page", content: document });
  return { reads: rendering.reads, diagnostics: rendering.diagnostics, outputs: [...outputs.values()] };
}
