import type { Exchange, Reply } from '../../server/core/call/exchange.ts'
import { mapRequestError } from '../../server/core/call/outcome.ts'
import { dryRunCode } from '../../server/core/steps/dry-run.ts'
import { createProblemReply, createReply, methodNotAllowed } from '../../server/transports/replies.ts'
import type { ActionProblem } from '../browser/protocol.ts'
import { toFormErrors } from '../forms/form-errors.ts'
import { createPost, getStage, outdatedFailure, runPost } from './posts.ts'
import type { PageRouteContext } from './route-context.ts'

/**
 * Validates a form without running its function, and responds with the issues. Checks have their own route, so that
 * neither a proxy that drops a header nor an older server can turn a check into a real call.
 */
export async function serveCheck(context: PageRouteContext, exchange: Exchange, name: string): Promise<Reply> {
  if (exchange.request.method !== 'POST') return methodNotAllowed(exchange, ['POST'])
  const post = createPost(context, exchange, name)
  if (!post) return createProblemReply(exchange, outdatedFailure)

  post.dryRun = 'input'
  const outcome = await runPost(context, post).catch((error) => mapRequestError(error, exchange))
  if (outcome.kind === 'file') await outcome.release()

  // Middleware may have answered in place of the check, and a validator cannot judge a file without its content.
  if (outcome.kind !== 'failure' || post.hasReadUnsentFile) return send(exchange, { stage: 'types', fields: [] })
  if (outcome.code === dryRunCode) return send(exchange, { stage: 'validate', fields: [] })

  const { message, issues } = toFormErrors(outcome, post.call, post.binding?.values.length ?? 0)
  if (issues.length === 0) return createProblemReply(exchange, outcome)
  return send(exchange, { stage: getStage(post), detail: message, fields: issues })
}

function send(exchange: Exchange, result: ActionProblem): Reply {
  exchange.setHeader('cache-control', 'no-store')
  return createReply(exchange, 200, 'application/json', JSON.stringify(result))
}
