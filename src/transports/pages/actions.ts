import { type Effect, ownFields } from '../../browser/protocol.ts'
import { createFields, type Fields } from '../../codec/fields.ts'
import { Call } from '../../core/call.ts'
import type { Endpoint } from '../../core/endpoint.ts'
import type { Exchange, Reply } from '../../core/exchange.ts'
import { fail } from '../../core/failure.ts'
import type { Input } from '../../core/input.ts'
import { invoke } from '../../core/invoke.ts'
import { type Outcome, type Refusal, refusalOutside, refuse } from '../../core/outcome.ts'
import type { Route } from '../../core/service.ts'
import { formProblemOf } from '../../forms/problems.ts'
import { markShown, readForm } from '../../forms/reading.ts'
import { changeRows } from '../../forms/rows.ts'
import { rootOf } from '../../forms/slots.ts'
import { type Binding, readBinding } from '../../pages/binding.ts'
import { isFromScript, type Rendered, type Submission, visitOf } from '../../pages/page-rendering.ts'
import { renderPart } from '../../pages/present.ts'
import { isStream } from '../../pages/site.ts'
import { decodeBody, mediaTypeOf } from '../body.ts'
import { fileReply } from '../download.ts'
import { methodNotAllowed, problem } from '../replies.ts'
import { checkAccepted } from '../rest.ts'
import { readUrlEncoded } from '../url-encoded.ts'
import { failureReply, pageUrlOf } from './error-pages.ts'
import { markupReply } from './markup-replies.ts'
import { renderedOf } from './pages.ts'
import type { Serving } from './serving.ts'

/** One POST from a page, as far as it has been read. */
interface Post {
  endpoint: Endpoint
  exchange: Exchange
  fields: Fields
  binding?: Binding
}

const multipartType = 'multipart/form-data'
const formType = 'application/x-www-form-urlencoded'

/** Ends a call that was only a press of a form's add or remove button. */
const rowsChanged = 'ROWS_CHANGED'

/** Runs an action or a mutation for a page. `showPage` renders that page, if the POST came to it with no script. */
export async function serveAction(
  serving: Serving,
  exchange: Exchange,
  name: string,
  showPage: Route | undefined,
): Promise<Reply> {
  const endpoint = serving.site.callable.get(name)
  if (exchange.request.method !== 'POST') return methodNotAllowed(exchange, ['POST'])
  if (!endpoint || isStream(endpoint) || (!endpoint.present && endpoint.kind !== 'mutation')) {
    const refusal = refuse('METHOD_NOT_FOUND', 'This page is out of date. Reload it.')
    return showPage ? failureReply(serving, exchange, refusal) : problem(exchange, refusal)
  }

  const post: Post = { endpoint, exchange, fields: createFields() }
  const outcome = await run(post).catch((error) => refusalOutside(error, exchange))
  if (outcome.kind === 'file') return fileReply(exchange, outcome)

  const call = new Call(endpoint, exchange, {})
  if (outcome.kind === 'failure')
    return showPage && !isFromScript(exchange)
      ? showFailure(serving, post, outcome, showPage)
      : problemReply(post, outcome, call)

  const own = endpoint.present ? renderedOf(outcome, exchange) : await renderPart(undefined, call, serving.site)
  const rendered = withEffects(own, post.binding?.effects ?? [])
  if (showPage && !isFromScript(exchange)) return showResult(serving, post, rendered, showPage)

  // As a plain form would, one that has nothing else to show shows its page afresh.
  const isSilent = rendered.manifest.keepsTarget && rendered.manifest.effects.every(({ kind }) => kind === 'toast')
  const refreshes =
    isSilent &&
    textOf(post.fields, ownFields.form)?.endsWith(' refresh') &&
    exchange.request.header('hx-source')?.startsWith('form')
  return markupReply(serving, exchange, withEffects(rendered, refreshes ? [{ kind: 'refresh' }] : []), 200)
}

async function run(post: Post): Promise<Outcome> {
  const { endpoint, exchange, fields } = post
  const { request } = exchange
  const { limits } = endpoint.settings
  const mediaType = mediaTypeOf(request)

  // What was typed is read first, so that it can be shown again whatever refuses the call. Files wait for the guards.
  const body = mediaType === multipartType ? '' : decodeBody(await request.readBody(limits), request, limits)
  if (body !== '' && mediaType !== formType)
    throw fail('INVALID_REQUEST', {
      status: 415,
      message: `${endpoint.name} is called here with a form, not with ${mediaType || 'an unknown type'}.`,
    })
  checkAccepted(endpoint, mediaType)
  readUrlEncoded(body, fields, limits.nesting)

  const receive: Input['receive'] = async (onEnd, call) => {
    if (mediaType === multipartType)
      await (await import('../multipart.ts')).readMultipart(endpoint, request, fields, onEnd)

    post.binding = readBinding(textOf(fields, ownFields.bound) || undefined, call)
    const { values: bound, isOpen } = post.binding
    if (!isOpen) return { bound }

    markShown(fields, limits.nesting)
    if (changeRows(fields)) throw fail(rowsChanged)
    return {
      bound,
      text: {
        fields: readForm(fields, rootOf(endpoint, bound.length), call),
        isForm: true,
        named: new Map(),
        segments: [],
      },
    }
  }
  const csrfProof = new URLSearchParams(request.target.split('?')[1]).get(ownFields.proof) ?? undefined
  return invoke(endpoint, exchange, { receive, csrfProof })
}

/** The script shows it in the form, or else as a toast. It never goes into the target. */
function problemReply({ binding, exchange }: Post, refusal: Refusal, call: Call): Reply {
  const { status, message, issues, detail } = formProblemOf(refusal, call, binding?.values.length ?? 0)
  const isForForm = status < 500 && exchange.request.header('hx-source')?.startsWith('form')
  const details =
    isForForm || issues.length > 0
      ? `${refusal.details.slice(0, -1)},"fields":${JSON.stringify(issues)}}`
      : refusal.details
  return problem(exchange, { ...refusal, status, message: isForForm ? message : detail, details })
}

async function showFailure(serving: Serving, post: Post, refusal: Refusal, showPage: Route): Promise<Reply> {
  const { endpoint, exchange, fields, binding } = post
  const { signInPage } = serving.site.settings
  const form = textOf(fields, ownFields.form)?.split(' ')[0]
  // Text from another site's form must not appear in ours, ready to be sent.
  const isForeign = refusal.code === 'FORBIDDEN' && !binding
  const mustSignIn =
    refusal.code === 'UNAUTHORIZED' &&
    signInPage &&
    !pageUrlOf(exchange).startsWith(serving.site.settings.paths.base + signInPage)
  if (!form || isForeign || mustSignIn) return failureReply(serving, exchange, refusal, endpoint)

  const { status, message, issues } = formProblemOf(
    refusal,
    new Call(endpoint, exchange, {}),
    binding?.values.length ?? 0,
  )
  const isFault = refusal.code !== rowsChanged
  const submission: Submission = { form, fields, ...(isFault && { issues, message }) }

  const reply = await showWith(submission, exchange, showPage)
  if (reply.status >= 300 && reply.status < 400) return reply
  if (!submission.isShown) return failureReply(serving, exchange, { ...refusal, status }, endpoint)
  return { ...reply, status: isFault ? status : 200 }
}

/** Markup that takes the place of something is shown in the page. After anything else, the page is simply loaded again. */
async function showResult(
  serving: Serving,
  { exchange, fields, binding }: Post,
  rendered: Rendered,
  showPage: Route,
): Promise<Reply> {
  const { swap = 'outerMorph', id } = binding?.place ?? {}
  const { effects } = rendered.manifest
  const form = textOf(fields, ownFields.form)?.split(' ')[0] ?? ''
  const hasMarkup = /\S/.test(rendered.html.replace(/<template hx [\s\S]*<\/template>/, ''))

  if (hasMarkup && swap.endsWith('Morph') && effects.every(({ kind }) => kind === 'toast' || kind === 'event')) {
    const submission: Submission = { form, result: { rendered, id, isInside: swap === 'innerMorph' } }
    const reply = await showWith(submission, exchange, showPage)
    if (submission.isShown) return reply
  }
  return markupReply(serving, exchange, withEffects(rendered, [{ kind: 'redirect', url: pageUrlOf(exchange) }]), 200)
}

function showWith(submission: Submission, exchange: Exchange, showPage: Route): Reply | Promise<Reply> {
  visitOf(exchange).submission = submission
  exchange.status = undefined
  return showPage(exchange)
}

function withEffects(rendered: Rendered, effects: Effect[]): Rendered {
  return { ...rendered, manifest: { ...rendered.manifest, effects: [...rendered.manifest.effects, ...effects] } }
}

function textOf(fields: Fields, name: string): string | undefined {
  const value = fields.children?.get(name)?.values.at(-1)
  return typeof value === 'string' ? value : undefined
}
