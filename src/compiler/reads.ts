import { getOrCreate, MultiMap } from "../base/maps.ts";
import { stepThrough } from "./pacing.ts";

/** The kinds of read about one file, each with the words that describe a change. The subject is the folded name. */
const FILE_READS = {
  name: "appeared or went",
  content: "changed",
  created: "has another creation time",
  modified: "has another modification time",
  editor: "has another last editor",
  field: "has another value for",
  fieldkeys: "has other fields",
  fact: "has another",
  links: "has other links",
  backlinks: "has other backlinks",
  children: "has other subpages",
  folders: "has other folders",
} as const;

/** The other kinds of read, each with a function that describes a change. */
const SITE_READS = {
  holders: (fact: string) => `other pages have ${fact}`,
  setting: (key: string) => `the setting ${key} changed`,
  select: (pagespec: string) => `the PageSpec “${pagespec}” gives other pages`,
  query: (id: string) => `${id} has another answer`,
  state: (which: string) => `the plugin state ${which} changed`,
  today: () => "the date changed",
  retry: () => "it failed last time",
  deferred: () => "it was held back",
} as const;

export type FileReadKind = keyof typeof FILE_READS;
export type ReadKind = FileReadKind | keyof typeof SITE_READS;

/** One recorded dependency: a kind, a subject and an optional detail. If its value changes, its readers run again. */
export type Read = string;

// The parts are joined by NUL, which no name or setting contains.
export function createRead(kind: ReadKind, subject: string, detail?: string): Read {
  return (detail === undefined ? [kind, subject] : [kind, subject, detail]).join("\0");
}

/** Is called for each read that is made through a `Site`. */
export type Recorder = (kind: ReadKind, subject: string, detail?: string) => void;

export function splitRead(read: Read): string[] {
  return read.split("\0");
}

export function createRecorder(reads: Set<Read>): Recorder {
  return (kind, subject, detail) => {
    reads.add(createRead(kind, subject, detail));
  };
}

/**
 * Counts as changed in every update. A scan or render records it after a failure that is not caused by the wiki's
 * content.
 */
export const RETRY = createRead("retry", "");

/** Counts as changed in every update. It is the only read of a deferred page. */
export const DEFERRED = createRead("deferred", "");

export function isFileRead(kind: string): kind is FileReadKind {
  return Object.hasOwn(FILE_READS, kind);
}

/** Describes the change of a read's value, as the reason why a page was rendered. */
export function describeChange(read: Read): string {
  const [kind = "", subject = "", detail] = splitRead(read);
  if (isFileRead(kind)) return [subject || "the wiki", FILE_READS[kind], detail ?? []].flat().join(" ");
  const describers: Readonly<Record<string, (subject: string) => string>> = SITE_READS;
  return describers[kind]?.(subject) ?? kind;
}

/** Stores the reads of each reader, and finds the readers of a read. */
export class ReadIndex<Reader> {
  readonly #byReader = new Map<Reader, readonly Read[]>();
  #byRead: MultiMap<Read, Reader> | undefined;

  set(reader: Reader, reads: Iterable<Read>): void {
    if (this.#byRead) {
      // Only the difference is applied, because a page that is rendered again makes mostly the same reads.
      const unseen = new Set(this.getReads(reader));
      for (const read of reads) if (!unseen.delete(read)) this.#byRead.add(read, reader);
      for (const read of unseen) this.#byRead.delete(read, reader);
    }
    // An array takes a quarter of the memory of a Set.
    this.#byReader.set(reader, [...reads]);
  }

  delete(reader: Reader): void {
    if (this.#byRead) for (const read of this.getReads(reader)) this.#byRead.delete(read, reader);
    this.#byReader.delete(reader);
  }

  getReads(reader: Reader): Iterable<Read> {
    return this.#byReader.get(reader) ?? [];
  }

  getReaders(read: Read): ReadonlySet<Reader> {
    return this.invert().get(read);
  }

  isRead(read: Read): boolean {
    return this.#byRead?.has(read) ?? [...this.#byReader.values()].some((reads) => reads.includes(read));
  }

  /** A quick `isRead`: it always returns true until `invert` has built the index. */
  mayBeRead(read: Read): boolean {
    return this.#byRead?.has(read) ?? true;
  }

  /** Returns each reader of any changed read, with one such read. */
  findAffected(changed: ReadonlySet<Read>): Map<Reader, Read> {
    const affected = new Map<Reader, Read>();
    if (changed.size === 0) return affected;
    if (this.#byRead) {
      for (const read of changed)
        for (const reader of this.#byRead.get(read)) getOrCreate(affected, reader, () => read);
    } else {
      for (const [reader, reads] of this.#byReader) {
        for (const read of reads) if (changed.has(read)) getOrCreate(affected, reader, () => read);
      }
    }
    return affected;
  }

  /** Indexes the readers by read. That costs more than one pass over all readers, but makes later look-ups cheap. */
  invert(): MultiMap<Read, Reader> {
    if (this.#byRead) return this.#byRead;
    this.#byRead = new MultiMap();
    for (const [reader, reads] of this.#byReader) {
      for (const read of reads) this.#byRead.add(read, reader);
    }
    return this.#byRead;
  }

  /**
   * Works like `invert`, but pauses, so no reader may be set or deleted meanwhile. Doing it in advance takes
   * docwiki's first update after a restart from 1.2 s to 0.9 s.
   */
  async invertPaced(): Promise<void> {
    if (this.#byRead) return;
    const byRead = new MultiMap<Read, Reader>();
    await stepThrough(this.#byReader, ([reader, reads]) => {
      for (const read of reads) byRead.add(read, reader);
    });
    this.#byRead = byRead;
  }
}
