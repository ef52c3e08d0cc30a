import { createFields } from '../../contract/codec/fields.ts'
import { parseIntact } from '../../contract/codec/parse-intact.ts'
import type { Route } from '../../server/core/app/service.ts'
import { Call } from '../../server/core/call/call.ts'
import type { Exchange, Reply } from '../../server/core/call/exchange.ts'
import { type Refusal, refusalOutside, refuse } from '../../server/core/call/outcome.ts'
import { fileReply } from '../../server/transports/download.ts'
import { methodNotAllowed, problem } from '../../server/transports/replies.ts'
import { formProblemOf } from '../forms/problems.ts'
import { isFromScript } from '../pages/page-rendering.ts'
import { withEffects } from '../pages/placing.ts'
import { renderPart } from '../pages/present.ts'
import { failureReply } from './error-pages.ts'
import { markupReply } from './markup-replies.ts'
import { renderedOf } from './pages.ts'
import { showFailure, showResult } from './plain-posts.ts'
import { type Post, runPost } from './posts.ts'
import type { Serving } from './serving.ts'

/** Runs an action or a mutation for a page. `showPage` renders that page, if the POST came to it with no script. */
export async function serveAction(
  serving: Serving,
  exchange: Exchange,
  name: string,
  showPage: Route | undefined,
): Promise<Reply> {
  const endpoint = serving.site.callable.get(name)
  if (exchange.request.method !== 'POST') return methodNotAllowed(exchange, ['POST'])
  if (!endpoint || endpoint.givesStream || (!endpoint.present && endpoint.kind !== 'mutation')) {
    const refusal = refuse('METHOD_NOT_FOUND', 'This page is out of date. Reload it.')
    return showPage ? failureReply(serving, exchange, refusal) : problem(exchange, refusal)
  }

  const post: Post = { endpoint, exchange, fields: createFields(), call: new Call(endpoint, exchange, {}) }
  const page = isFromScript(exchange) ? undefined : showPage
  const outcome = await runPost(post).catch((error) => refusalOutside(error, exchange))

  if (outcome.kind === 'file') return fileReply(exchange, outcome)
  if (outcome.kind === 'failure') return page ? showFailure(serving, post, outcome, page) : problemReply(post, outcome)

  const own = endpoint.present ? renderedOf(outcome, exchange) : await renderPart(undefined, post.call, serving.site)
  const rendered = withEffects(own, post.binding?.effects ?? [])
  return page ? showResult(serving, post, rendered, page) : markupReply(serving, exchange, rendered, 200)
}

/** The script shows it in the form, or else as a toast. It never goes into the target. */
function problemReply({ exchange, call, binding }: Post, refusal: Refusal): Reply {
  const { status, message, issues, detail } = formProblemOf(refusal, call, binding?.values.length ?? 0)
  const isForForm = status < 500 && isFromForm(exchange)
  const hasFields = isForForm || issues.length > 0

  const details = hasFields ? JSON.stringify({ ...parseIntact(refusal.details), fields: issues }) : refusal.details
  return problem(exchange, { ...refusal, status, message: isForForm ? message : detail, details })
}

/** A button inside a form sends all its fields too, so they do not tell. */
function isFromForm({ request }: Exchange): boolean {
  return /^form(#|$)/.test(request.header('hx-source') ?? '')
}
