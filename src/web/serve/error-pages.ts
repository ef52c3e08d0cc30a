import { createEndpoint, type Endpoint } from '../../server/core/app/endpoint.ts'
import { Call } from '../../server/core/call/call.ts'
import type { Exchange, Reply } from '../../server/core/call/exchange.ts'
import { fail } from '../../server/core/call/failure.ts'
import { internalRefusal, type Refusal } from '../../server/core/call/outcome.ts'
import type { PageError } from '../../server/core/options/site-options.ts'
import { admit } from '../../server/core/steps/admission.ts'
import { runAlone } from '../../server/core/steps/admission-checks.ts'
import { problem } from '../../server/transports/replies.ts'
import { Markup } from '../html/node.ts'
import { Redirect, redirect } from '../pages/effects.ts'
import { DevErrorPage, ErrorPage } from '../pages/error-views.ts'
import { isFromScript, type Rendered, wantsPart } from '../pages/page-rendering.ts'
import { present, renderPage, renderPart } from '../pages/present.ts'
import type { Site } from '../pages/site.ts'
import { markupReply } from './markup-replies.ts'
import type { Serving } from './serving.ts'

/** A page that set these before it failed meant them for a reply that is not sent. */
const headersOfContent = ['cache-control', 'content-type', 'content-disposition', 'etag', 'last-modified', 'expires']

export function createMissingPage(site: Site): Endpoint {
  const missing = (): unknown => fail('NOT_FOUND', { message: 'There is no page at this address.' })
  const signature = { parameters: [], result: { kind: 'unknown' as const }, failures: [] }
  const codec = { decode: () => [], encode: () => 'null', failures: new Map() }

  return createEndpoint({ missing }, { path: ['missing'], signatures: [signature] }, [codec], {
    types: {},
    settings: site.settings,
    name: '/*',
    kind: 'query',
    present: (result, call) => present(result, call, site),
  }) as Endpoint
}

/** The page for a failure, or the way to sign in. A script that asked for a part gets the failure as JSON. */
export async function failureReply(
  serving: Serving,
  exchange: Exchange,
  refusal: Refusal,
  endpoint: Endpoint = serving.missing,
): Promise<Reply> {
  const { site } = serving
  const { signInPage, paths } = site.settings
  if (wantsPart(exchange) && isFromScript(exchange)) return problem(exchange, refusal)

  const call = new Call(endpoint, exchange, {})
  if (refusal.code === 'UNAUTHORIZED' && signInPage && endpoint.name !== signInPage && endpoint !== serving.missing) {
    const to = `${paths.base}${signInPage}?next=${encodeURIComponent(pageUrlOf(exchange))}`
    return markupReply(serving, exchange, await renderPart(redirect(to), call, site), 200)
  }

  for (const name of headersOfContent) delete exchange.replyHeaders?.[name]
  return markupReply(serving, exchange, await renderFailure(refusal, call, site), refusal.status)
}

/** The page that a request is for, as a path of this site with no trace of a form that was sent to it. */
export function pageUrlOf({ request }: Exchange): string {
  const [path = '', query = ''] = request.target.split(/\?(.*)/s)
  const kept = query.split('&').filter((pair) => pair && !/^_(action|proof)=/.test(pair))
  return path.replace(/^\/+/, '/').replaceAll('\\', '%5C') + (kept.length > 0 ? `?${kept.join('&')}` : '')
}

async function renderFailure(refusal: Refusal, call: Call, site: Site): Promise<Rendered> {
  const { dev } = site.settings
  if (dev && refusal.code === 'INTERNAL') return renderBare(refusal, call, site)

  try {
    return await renderInLayout(refusal, call, site)
  } catch (error) {
    if (error instanceof Redirect) return renderPart(error, call, site)

    const broken = internalRefusal(error, 'The error page', call.exchange)
    return renderBare(dev ? broken : refusal, call, site)
  }
}

async function renderInLayout(refusal: Refusal, call: Call, site: Site): Promise<Rendered> {
  const { layout, notFound, errorPage = ErrorPage } = site.settings
  const view = (refusal.status === 404 && notFound) || errorPage
  let rendered: Rendered | undefined

  await runAlone(call, async () => {
    // The layout may show who is signed in. A caller who is over a limit must not learn that from it.
    if (refusal.status !== 429) await admit(call, undefined).catch(() => {})
    rendered = await renderPage(new Markup(view, { ...errorOf(refusal) }), call, site, layout ? [layout] : [])
  })
  return rendered as Rendered
}

/** With none of the app's own markup, which may be what failed. */
function renderBare(refusal: Refusal, { endpoint, exchange }: Call, site: Site): Promise<Rendered> {
  const view =
    site.settings.dev && refusal.code === 'INTERNAL'
      ? new Markup(DevErrorPage, { message: refusal.message, stack: JSON.parse(refusal.details).data?.stack })
      : new Markup(ErrorPage, { ...errorOf(refusal) })
  return renderPage(view, new Call(endpoint, exchange, {}), site, [])
}

function errorOf({ status, code, message, details }: Refusal): PageError {
  return { status, code, message, issues: JSON.parse(details).issues ?? [] }
}
