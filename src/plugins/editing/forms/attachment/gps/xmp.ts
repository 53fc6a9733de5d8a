import type { MetadataBudget } from "./budget.ts";

/** EXIF's `GPS…` properties, and the coordinates that drones write under names of their own. */
const NAME = String.raw`[\w-]{1,40}:(?:gps\w{0,40}|\w{0,40}(?:latitude|longt?itude|altitude))`;
/** 0xff starts a JPEG segment and never occurs in UTF-8. The patterns exclude it, so a match stays in one segment. */
const ATTRIBUTE = String.raw`(?<=\s)${NAME}\s{0,9}=\s{0,9}(?:"[^"<\xff]*"|'[^'<\xff]*')`;
const ELEMENT = String.raw`<(${NAME})(?:\s[^<>\xff]*)?>[^<\xff]*(?:<\/?rdf:[^<\xff]*){0,99}<\/\1>`;
const PROPERTY = new RegExp(`${ATTRIBUTE}|${ELEMENT}`, "gi");

/** Overwrites the GPS properties of each XMP packet with spaces, which leaves the XML well formed. */
export function eraseXmpGps(file: Buffer, budget: MetadataBudget): void {
  for (let start = file.indexOf("<rdf:RDF"); start >= 0; ) {
    const closing = file.indexOf("</rdf:RDF>", start);
    const end = closing < 0 ? file.length : closing;
    budget.spendBytes(end - start);
    for (const { 0: property, index } of file.toString("latin1", start, end).matchAll(PROPERTY)) {
      budget.spend();
      file.fill(" ", start + index, start + index + property.length);
    }
    start = file.indexOf("<rdf:RDF", end);
  }
}
