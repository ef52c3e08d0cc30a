import { createFields, type Fields } from '../../contract/codec/fields.ts'
import { isList } from '../../contract/codec/text-shapes.ts'
import { listWireMembers } from '../../contract/inspect.ts'
import { Call } from '../../server/core/call/call.ts'
import type { Exchange, Reply } from '../../server/core/call/exchange.ts'
import { invoke } from '../../server/core/call/invoke.ts'
import { mapRequestError, type Outcome, Rendered } from '../../server/core/call/outcome.ts'
import type { Input } from '../../server/core/input/input.ts'
import { readUrlEncoded } from '../../server/transports/body/url-encoded.ts'
import { createFileReply } from '../../server/transports/download.ts'
import { reservedFields } from '../browser/protocol.ts'
import { getChildSchema, getRootSchema } from '../forms/field-schema.ts'
import { getRenderState, type RenderedMarkup } from '../pages/page-rendering.ts'
import type { PageMatch } from '../pages/routes.ts'
import type { Site } from '../pages/site.ts'
import { restoreMarkup } from '../pages/visitor-values.ts'
import { getCacheVariant } from './cache-variants.ts'
import { serveErrorPage } from './error-pages.ts'
import { createHtmlReply } from './html-replies.ts'
import type { PageRouteContext } from './route-context.ts'

/** Calls a page with the arguments in its URL, and returns the response. */
export async function servePage(
  context: PageRouteContext,
  exchange: Exchange,
  match: PageMatch,
  query: string,
): Promise<Reply> {
  const { endpoint } = match

  try {
    const { outcome, call } = await invokePage(context, exchange, match, query)
    if (outcome.kind === 'failure') return serveErrorPage(context, exchange, outcome, endpoint)
    if (outcome.kind === 'file') return createFileReply(exchange, outcome)
    return createHtmlReply(context, exchange, readRenderedMarkup(outcome, call, context.site), exchange.status ?? 200)
  } catch (error) {
    return serveErrorPage(context, exchange, mapRequestError(error, exchange), endpoint)
  }
}

export async function invokePage(
  context: PageRouteContext,
  exchange: Exchange,
  match: PageMatch,
  query: string,
): Promise<{ outcome: Outcome; call: Call }> {
  const { endpoint } = match
  // The not-found page takes no arguments. Its query is ignored, so that an invalid query cannot turn the 404 into
  // another error.
  const fields = endpoint === context.notFoundEndpoint ? createFields() : readPageFields(match, query)
  // The query is read as a form, because a GET form, such as a filter, sends an empty value for each unused control.
  const text = { fields, isForm: true, named: new Map(), segments: [] }
  let call = new Call(endpoint, exchange, {})
  const receive: Input['receive'] = async (_, authenticated) => {
    call = authenticated
    return {
      text,
      variant: getCacheVariant(context.site, call),
      skipsCache: getRenderState(exchange).redraw !== undefined,
    }
  }
  // Only a cached page needs its authenticated call here: for the cache key, and to fill in the visitor's tokens.
  const outcome = await invoke(endpoint, exchange, endpoint.options.cache ? { receive } : { text })
  return { outcome, call }
}

/** Returns the markup of a successful outcome. A cached or replayed outcome is JSON text. */
export function readRenderedMarkup(outcome: Outcome, call: Call, site: Site): RenderedMarkup {
  if (outcome instanceof Rendered) return outcome.value as RenderedMarkup
  return restoreMarkup((outcome as { json: string }).json, call, site)
}

/** Reads a page's input from its URL. A route parameter overrides a query parameter of the same name. */
function readPageFields({ endpoint, named }: PageMatch, query: string): Fields {
  const fields = createFields()
  readUrlEncoded(query, fields, endpoint)
  for (const name of Object.values(reservedFields)) fields.children?.delete(name)
  // Kingpost adds `next` to the URL of the sign-in page, even if the page has no such parameter.
  if (endpoint.name === endpoint.settings.signInPage && !getChildSchema(getRootSchema(endpoint, 0), 'next'))
    fields.children?.delete('next')

  for (const [name, segments] of named) {
    const schema = getChildSchema(getRootSchema(endpoint, 0), name)
    const takesList = schema?.members.every((member) => listWireMembers(member, endpoint.types).every(isList))
    fields.children ??= new Map()
    if (takesList && segments.length === 0) fields.children.delete(name)
    else fields.children.set(name, createFields(takesList ? segments : [segments.join('/')]))
  }
  return fields
}
