import { createEndpoint, type Endpoint } from '../../server/core/app/endpoint.ts'
import { Call } from '../../server/core/call/call.ts'
import type { Exchange, Reply } from '../../server/core/call/exchange.ts'
import { fail } from '../../server/core/call/failure.ts'
import { type FailureOutcome, reportInternalError } from '../../server/core/call/outcome.ts'
import { runStandalone } from '../../server/core/call/standalone-auth.ts'
import type { PageError } from '../../server/core/options/site-options.ts'
import { authorize } from '../../server/core/steps/auth.ts'
import { createProblemReply } from '../../server/transports/replies.ts'
import { Markup } from '../html/node.ts'
import { Redirect, redirect } from '../pages/effects.ts'
import { DevErrorPage, ErrorPage } from '../pages/error-views.ts'
import { markRefused } from '../pages/issuers.ts'
import { isHtmxRequest, isPartialRequest, type RenderedMarkup } from '../pages/page-rendering.ts'
import { render, renderPage, renderPartial } from '../pages/render.ts'
import type { Site } from '../pages/site.ts'
import { createHtmlReply } from './html-replies.ts'
import type { PageRouteContext } from './route-context.ts'

/**
 * Headers that describe a page's content. If the page sets them and then fails, they do not apply to the error page.
 */
const contentHeaders = ['cache-control', 'content-type', 'content-disposition', 'etag', 'last-modified', 'expires']

/** Creates the endpoint that handles requests for which no page exists. It always fails with NOT_FOUND. */
export function createNotFoundEndpoint(site: Site): Endpoint {
  const missing = (): unknown => fail('NOT_FOUND', { message: 'There is no page at this address.' })
  const signature = { parameters: [], result: { kind: 'unknown' as const }, failures: [] }
  const codec = { decode: () => [], encode: () => 'null', failures: new Map() }

  return createEndpoint({ missing }, { path: ['missing'], signatures: [signature] }, [codec], {
    types: {},
    settings: site.settings,
    name: '/*',
    kind: 'query',
    render: (result, call) => render(result, call, site),
  }) as Endpoint
}

/**
 * Responds to a failure with an error page, or with a redirect to the sign-in page. A partial request from htmx gets
 * the failure as JSON.
 */
export async function serveErrorPage(
  context: PageRouteContext,
  exchange: Exchange,
  failure: FailureOutcome,
  endpoint: Endpoint = context.notFoundEndpoint,
): Promise<Reply> {
  const { site } = context
  const { signInPage, paths } = site.settings
  if (isPartialRequest(exchange) && isHtmxRequest(exchange)) return createProblemReply(exchange, failure)

  for (const name of contentHeaders) delete exchange.replyHeaders?.[name]

  const call = new Call(endpoint, exchange, {})
  if (
    failure.code === 'UNAUTHORIZED' &&
    signInPage &&
    endpoint.name !== signInPage &&
    endpoint !== context.notFoundEndpoint
  ) {
    const to = `${paths.base}${signInPage}?next=${encodeURIComponent(getPageUrl(exchange))}`
    return createHtmlReply(context, exchange, await renderPartial(redirect(to), call, site), 200)
  }

  return createHtmlReply(context, exchange, await renderFailure(failure, call, site), failure.status)
}

/**
 * Returns the path and query of the requested page, without the parameters that a form submission adds. The result
 * cannot lead to another site.
 */
export function getPageUrl({ request }: Exchange): string {
  const [path = '', query = ''] = request.target.split(/\?(.*)/s)
  const pairs = query.split('&').filter((pair) => pair && !/^_(action|proof|kingpost-redraw)=/.test(pair))
  return path.replace(/^\/+/, '/').replaceAll('\\', '%5C') + (pairs.length > 0 ? `?${pairs.join('&')}` : '')
}

async function renderFailure(failure: FailureOutcome, call: Call, site: Site): Promise<RenderedMarkup> {
  const { dev } = site.settings
  if (dev && failure.code === 'INTERNAL') return renderFallback(failure, call, site)

  try {
    return await renderInLayout(failure, call, site)
  } catch (error) {
    if (error instanceof Redirect) return renderPartial(error, call, site)

    const renderingFailure = reportInternalError(error, 'The error page', call.exchange)
    return renderFallback(dev ? renderingFailure : failure, call, site)
  }
}

async function renderInLayout(failure: FailureOutcome, call: Call, site: Site): Promise<RenderedMarkup> {
  const { layout, notFound, errorPage = ErrorPage } = site.settings
  const view = (failure.status === 404 && notFound) || errorPage
  let rendered: RenderedMarkup | undefined

  await runStandalone(call, async () => {
    // The layout may show the signed-in user, so the caller is authenticated first. A rate-limited caller is not,
    // because the page would reveal whether the credentials are valid.
    if (failure.status === 429) markRefused(call)
    else await authorize(call, undefined).catch(() => markRefused(call))
    rendered = await renderPage(new Markup(view, { ...toPageError(failure) }), call, site, layout ? [layout] : [])
  })
  return rendered as RenderedMarkup
}

/** Renders a built-in error page. It uses none of the app's markup, because that markup may have caused the error. */
function renderFallback(failure: FailureOutcome, { endpoint, exchange }: Call, site: Site): Promise<RenderedMarkup> {
  const view =
    site.settings.dev && failure.code === 'INTERNAL'
      ? new Markup(DevErrorPage, { message: failure.message, stack: JSON.parse(failure.details).data?.stack })
      : new Markup(ErrorPage, { ...toPageError(failure) })
  return renderPage(view, new Call(endpoint, exchange, {}), site, [])
}

function toPageError({ status, code, message, details }: FailureOutcome): PageError {
  return { status, code, message, issues: JSON.parse(details).issues ?? [] }
}
