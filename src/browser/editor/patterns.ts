export const WIKI_LINK = /!?\[\[(?!!)[^[\]\n]{1,2048}\]\]/;
export const INLINE_MATH = /\$\$[^$]{1,2048}\$\$|\$(?!\s)[^$\n]{1,2048}(?<![\s\\])\$(?!\d)/;
