import type { PageName } from "../../names/index.ts";
import type { WikiFile } from "../../plugin/site.ts";
import type { Entry } from "../catalog/entry.ts";
import { isAboutAFile, type Read, recordInto } from "../reads.ts";
import { SiteReader, type World } from "../site-reader.ts";

/** What a PageSpec's functions see in one pass over the pages. It records nothing about the page being tested. */
export class TestingSite extends SiteReader {
  tested: Entry | undefined;
  /** `link(done)` asks for every page where the same link leads. */
  readonly #resolved = new Map<string, PageName | undefined>();
  readonly #recordingAll: SiteReader;

  constructor(
    world: World,
    reads: Set<Read>,
    private readonly asker: string,
  ) {
    const record = recordInto(reads);
    super(world, (question, subject, detail) => {
      if (subject.text !== this.tested?.folded || !isAboutAFile(question)) record(question, subject, detail);
    });
    this.#recordingAll = new SiteReader(world, record);
  }

  override file(name: string): WikiFile | undefined {
    return name === this.tested?.name ? this.tested.source.file : super.file(name);
  }

  override resolve(from: string, link: string): PageName | undefined {
    if (from !== this.asker) return super.resolve(from, link);
    if (!this.#resolved.has(link)) this.#resolved.set(link, this.#recordingAll.resolve(from, link));
    return this.#resolved.get(link);
  }
}
