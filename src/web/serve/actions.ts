import { parseJsonSafely } from '../../contract/codec/safe-parse.ts'
import type { Route } from '../../server/core/app/service.ts'

import type { Exchange, Reply } from '../../server/core/call/exchange.ts'
import { type FailureOutcome, mapRequestError } from '../../server/core/call/outcome.ts'
import { createFileReply } from '../../server/transports/download.ts'
import { createProblemReply, methodNotAllowed } from '../../server/transports/replies.ts'
import { toFormErrors } from '../forms/form-errors.ts'
import { isHtmxRequest } from '../pages/page-rendering.ts'
import { renderPartial } from '../pages/render.ts'
import { withEffects } from '../pages/server-swap.ts'
import { serveErrorPage } from './error-pages.ts'
import { createHtmlReply } from './html-replies.ts'
import { showFailure, showResult } from './no-script-posts.ts'
import { readRenderedMarkup } from './pages.ts'
import { type ActionPost, createPost, getStage, outdatedFailure, runPost } from './posts.ts'
import type { PageRouteContext } from './route-context.ts'

/**
 * Handles a POST that calls an action or a mutation from a page. If the POST was sent to the page's own URL, `showPage`
 * renders that page, for a browser without JavaScript.
 */
export async function serveAction(
  context: PageRouteContext,
  exchange: Exchange,
  name: string,
  showPage: Route | undefined,
): Promise<Reply> {
  if (exchange.request.method !== 'POST') return methodNotAllowed(exchange, ['POST'])
  const post = createPost(context, exchange, name)
  if (!post)
    return showPage ? serveErrorPage(context, exchange, outdatedFailure) : createProblemReply(exchange, outdatedFailure)

  const page = isHtmxRequest(exchange) ? undefined : showPage
  const outcome = await runPost(context, post).catch((error) => mapRequestError(error, exchange))

  if (outcome.kind === 'file') return createFileReply(exchange, outcome)
  if (outcome.kind === 'failure')
    return page ? showFailure(context, post, outcome, page) : createActionProblemReply(post, outcome)

  const result = post.endpoint.render
    ? readRenderedMarkup(outcome, post.call, context.site)
    : await renderPartial(undefined, post.call, context.site)
  const rendered = withEffects(result, post.binding?.effects ?? [])
  return page ? showResult(context, post, rendered, page) : createHtmlReply(context, exchange, rendered, 200)
}

/** Returns a failure as JSON. The browser script shows it in the form or as a toast, and never in the target. */
function createActionProblemReply(post: ActionPost, failure: FailureOutcome): Reply {
  const { exchange, call, binding } = post
  const { status, message, issues, detail } = toFormErrors(failure, call, binding?.values.length ?? 0)
  const isForForm = status < 500 && isFromForm(exchange)
  const hasFields = isForForm || issues.length > 0

  const forForm = { fields: issues, stage: getStage(post) }
  const details = hasFields ? JSON.stringify({ ...parseJsonSafely(failure.details), ...forForm }) : failure.details
  return createProblemReply(exchange, { ...failure, status, message: isForForm ? message : detail, details })
}

/** Whether a form made the request. The fields cannot answer this, because a button in a form also sends them all. */
function isFromForm({ request }: Exchange): boolean {
  return /^form(#|$)/.test(request.header('hx-source') ?? '')
}
