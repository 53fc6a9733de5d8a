import type { MetadataBudget } from "./budget.ts";

const TIFF_HEADER = /II\*\0|MM\0\*/g;
const JPEG_SEGMENT = /^\xff\xe1..Exif\0\0$/s;
const GPS_POINTER = 0x8825;
const ENTRY_SIZE = 12;
/** The size in bytes of one value, indexed by the value's TIFF type. */
const TYPE_SIZES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4];

/** One block of EXIF data, or a whole TIFF file: a chain of directories, each a list of entries. */
class Tiff {
  readonly #view: DataView;
  readonly #isLittleEndian: boolean;

  constructor(
    private readonly bytes: Buffer,
    private readonly budget: MetadataBudget,
  ) {
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.#isLittleEndian = bytes.toString("latin1", 0, 2) === "II";
  }

  eraseGps(): void {
    const seen = new Set<number>();
    for (let directory = this.#long(4); directory >= 8 && !seen.has(directory); ) {
      seen.add(directory);
      const entries = this.#entries(directory);
      if (!entries) return;
      const end = directory + 2 + entries.length * ENTRY_SIZE;
      const next = this.#long(end);
      const pointer = entries.find((entry) => this.#isGpsPointer(entry));
      if (pointer !== undefined) {
        this.#eraseDirectory(this.#long(pointer + 8));
        this.bytes.copyWithin(pointer, pointer + ENTRY_SIZE, end + 4);
        this.#view.setUint16(directory, entries.length - 1, this.#isLittleEndian);
      }
      directory = next;
    }
  }

  #short(at: number): number {
    return at + 2 <= this.bytes.length ? this.#view.getUint16(at, this.#isLittleEndian) : 0;
  }

  #long(at: number): number {
    return at + 4 <= this.bytes.length ? this.#view.getUint32(at, this.#isLittleEndian) : 0;
  }

  /** Returns the offset of each entry, or undefined if the entries do not fit in the data. */
  #entries(directory: number): number[] | undefined {
    const length = this.#short(directory);
    if (directory < 8 || directory + 2 + length * ENTRY_SIZE > this.bytes.length) return undefined;
    this.budget.spendBytes(length * ENTRY_SIZE);
    return Array.from({ length }, (_, index) => directory + 2 + index * ENTRY_SIZE);
  }

  #isGpsPointer(entry: number): boolean {
    return (
      this.#short(entry) === GPS_POINTER &&
      TYPE_SIZES[this.#short(entry + 2)] === 4 &&
      this.#long(entry + 4) === 1
    );
  }

  #eraseDirectory(directory: number): void {
    // GPS tags are numbered below 256. A higher number means that the pointer is wrong, and may point into the picture.
    for (const entry of this.#entries(directory)?.filter((entry) => this.#short(entry) < 256) ?? []) {
      const size = (TYPE_SIZES[this.#short(entry + 2)] ?? 0) * this.#long(entry + 4);
      const start = this.#long(entry + 8);
      // A value of up to four bytes is in the entry itself.
      if (size > 4 && start >= 8 && start + size <= this.bytes.length) {
        this.budget.spendBytes(size);
        this.bytes.fill(0, start, start + size);
      }
      this.bytes.fill(0, entry, entry + ENTRY_SIZE);
    }
  }
}

/**
 * Erases the GPS directory of each EXIF block in place. Blocks are found by their headers, which works in
 * every container, and also finds those of embedded thumbnails and previews.
 */
export function eraseExifGps(file: Buffer, budget: MetadataBudget): void {
  // `Buffer.indexOf` is several times slower on a file that repeats the first byte of a header.
  for (const { index: at } of file.toString("latin1").matchAll(TIFF_HEADER)) {
    budget.spend();
    const isSegment = at >= 10 && JPEG_SEGMENT.test(file.toString("latin1", at - 10, at));
    const end = isSegment ? at - 8 + file.readUInt16BE(at - 8) : file.length;
    new Tiff(file.subarray(at, end), budget).eraseGps();
  }
}
