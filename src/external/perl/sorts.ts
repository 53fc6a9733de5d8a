import { defineQuery, type Plugin, type SortOrder } from "../../plugin/index.ts";
import type { Host } from "../host.ts";
import { readNamedParams, toList } from "../rpc/values.ts";
import { ALL_FILES } from "./variables.ts";

/**
 * Adapts `cmp_` functions. They compare two pages, but a hookwiki sort order gives each page a key. So Perl
 * sorts the whole site once, and a page's key is its position in the result.
 */
export function adaptSorts(host: Host): Pick<Plugin, "sorts" | "queries"> {
  const orders = host.program.listRegistrations("sort").map(({ id, method }) => {
    const query = defineQuery(`${host.program.id}.cmp_${id}`, (site, argument) => {
      const answer = host.callSync(method, [argument || null, site.select(ALL_FILES)], {
        site,
        isErrorShown: true,
      });
      const places = Object.entries(readNamedParams(toList(answer)));
      return Object.fromEntries(places.map(([name, place]) => [name, Number(place)]));
    });
    const getKey: SortOrder = ({ site, name, argument }) => site.ask(query, argument)[name] ?? 0;
    return { id, query, getKey };
  });
  return {
    sorts: Object.fromEntries(orders.map(({ id, getKey }) => [id, getKey])),
    queries: orders.map(({ query }) => query),
  };
}
