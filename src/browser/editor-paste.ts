// The editor loads this when HTML is first pasted.
import { convertHtml } from "./editor/paste/html.ts";

window.convertPastedHtml = convertHtml;
