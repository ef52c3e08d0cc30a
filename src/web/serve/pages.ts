import { createFields, type Fields } from '../../contract/codec/fields.ts'
import { isList } from '../../contract/codec/text.ts'
import { listWireMembers } from '../../contract/inspect.ts'
import type { Endpoint } from '../../server/core/app/endpoint.ts'
import { Call } from '../../server/core/call/call.ts'
import type { Exchange, Reply } from '../../server/core/call/exchange.ts'
import { invoke } from '../../server/core/call/invoke.ts'
import { mapRequestError, type Outcome, Rendered } from '../../server/core/call/outcome.ts'
import { readUrlEncoded } from '../../server/transports/body/url-encoded.ts'
import { createFileReply } from '../../server/transports/download.ts'
import { reservedFields } from '../browser/protocol.ts'
import { getChildSchema, getRootSchema } from '../forms/field-schema.ts'
import { getLocale } from '../pages/i18n.ts'
import { getNonce, getRenderState, isPartialRequest, type RenderedMarkup } from '../pages/page-rendering.ts'
import type { PageMatch } from '../pages/routes.ts'
import type { Site } from '../pages/site.ts'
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
    // The not-found page takes no arguments. Its query is ignored, so that an invalid query cannot turn the 404 into
    // another error.
    const fields = endpoint === context.notFoundEndpoint ? createFields() : readPageFields(match, query)
    // The query is read as a form, because a GET form, such as a filter, sends an empty value for each unused control.
    const text = { fields, isForm: true, named: new Map(), segments: [] }
    const outcome = await invoke(endpoint, exchange, {
      text,
      variant: getCacheVariant(context.site, endpoint, exchange),
    })

    if (outcome.kind === 'failure') return serveErrorPage(context, exchange, outcome, endpoint)
    if (outcome.kind === 'file') return createFileReply(exchange, outcome)
    return createHtmlReply(context, exchange, readRenderedMarkup(outcome, exchange), exchange.status ?? 200)
  } catch (error) {
    return serveErrorPage(context, exchange, mapRequestError(error, exchange), endpoint)
  }
}

/**
 * Returns the markup of a successful outcome. A cached or replayed outcome contains the nonce of the request that
 * rendered it, so that nonce is replaced with the current one.
 */
export function readRenderedMarkup(outcome: Outcome, exchange: Exchange): RenderedMarkup {
  if (outcome instanceof Rendered) return outcome.value as RenderedMarkup

  const { json } = outcome as { json: string }
  return JSON.parse(json.replaceAll(JSON.parse(json).manifest.nonce, getNonce(exchange)))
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

/** Returns the part of a page's cache key that does not come from its input or its caller. */
function getCacheVariant({ assets }: Site, endpoint: Endpoint, exchange: Exchange): string {
  if (!endpoint.options.cache) return ''
  if (getRenderState(exchange).submission) return exchange.id

  // The key includes the asset version, because a page from an earlier deployment refers to scripts that no longer
  // exist.
  return [
    assets.version,
    isPartialRequest(exchange) ? 'part' : 'whole',
    getLocale(new Call(endpoint, exchange, {})),
  ].join(' ')
}
