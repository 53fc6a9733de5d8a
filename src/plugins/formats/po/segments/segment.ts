/** A part of a master page that is translated as one, such as a paragraph, a heading or a list item. */
export interface Segment {
  /** The range of the master's source that a translation replaces. */
  readonly start: number;
  readonly end: number;
  /** The text as po4a writes it in a `.po` file. */
  readonly msgid: string;
  /** Whether line breaks and spaces matter, which a `.po` file marks with `no-wrap`. */
  readonly isVerbatim: boolean;
  /** Adapts a translation to its place in the source, as by quoting it. */
  readonly encode?: (translation: string) => string;
}

/** Returns whether the `.po` file has an entry for the text. */
export type IsKnown = (msgid: string) => boolean;

/** Joins lines as po4a does. It keeps two spaces after a full stop or a bracket. */
export function joinLines(text: string): string {
  return text.trim().replace(/[ \n]+/g, (spaces, at: number, all: string) => {
    const isWide = spaces !== " " && /[.)]/.test(all.charAt(at - 1));
    return isWide ? "  " : " ";
  });
}
