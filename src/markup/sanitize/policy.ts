import { replaceSrcsetUrls } from "../srcset.ts";
import { blankUnsafeUrl, isSafeUrl } from "../urls.ts";

const words = (list: string): ReadonlySet<string> => new Set(list.trim().split(/\s+/));

/** None of these runs code, holds raw text, or switches the browser to the rules of SVG or MathML. */
export const ELEMENTS = words(`
  a abbr acronym address area article aside audio b bdi bdo big blockquote br button canvas caption center cite
  code col colgroup data datalist dd del details dfn dir div dl dt em fieldset figcaption figure font footer form
  h1 h2 h3 h4 h5 h6 header hgroup hr i img input ins kbd label legend li map mark menu meter nav ol optgroup option
  output p picture pre progress q rp rt ruby s samp section select small source span strike strong sub summary sup
  table tbody td tfoot th thead time tr track tt u ul var video wbr`);

export const VOID_ELEMENTS = words("area br col hr img input source track wbr");

const URL_ATTRIBUTES = words("action cite href longdesc poster src usemap");

/** `form` and `formaction` are missing on purpose: with them, a page could redirect the wiki's own forms. */
export const ATTRIBUTES = new Set([
  ...URL_ATTRIBUTES,
  ...words(`
    abbr accept accept-charset accesskey align alt aria-describedby aria-hidden aria-label aria-labelledby
    autocomplete autofocus autoplay axis border cellpadding cellspacing char charoff charset checked class clear color
    cols colspan compact controls coords datetime default dir disabled download enctype for frame headers height
    hidden high hreflang hspace id ismap kind label lang list loading loop low max maxlength media method min
    multiple muted name nohref noshade novalidate nowrap open optimum pattern placeholder playsinline preload prompt
    pubdate readonly rel required rev reversed role rows rowspan rules scope selected shape size sizes span
    spellcheck srclang srcset start step summary tabindex target title type valign value vspace width wrap`),
]);

/** How deep elements may nest. Browsers flatten what is deeper, and parsing it takes quadratic time. */
export const MAX_DEPTH = 512;

export function allowsAttribute(element: string, name: string, value: string): boolean {
  // A placeholder's HTML is safe only as content. Restored in an attribute, it could end the attribute's quotes.
  if (!ATTRIBUTES.has(name) || value.includes("\x91")) return false;
  // Password fields are refused: a browser would fill in the reader's saved password, and the form could post anywhere.
  if (name === "type") return value.toLowerCase() !== "password";
  // The names of these elements become properties of `document`, and could hide one such as `createElement`.
  if (name === "name") return element !== "img" && element !== "form";
  // sanitize-html always drops an empty class, whatever its options are.
  if (name === "class") return value !== "";
  if (name === "srcset") return replaceSrcsetUrls(value, blankUnsafeUrl) === value;
  return !URL_ATTRIBUTES.has(name) || isSafeUrl(value);
}
