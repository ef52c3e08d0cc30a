// The replies to a form that was sent with no script. Each is a whole page, or a redirect to one.

import type { Route } from '../../server/core/app/service.ts'
import type { Exchange, Reply } from '../../server/core/call/exchange.ts'
import type { Refusal } from '../../server/core/call/outcome.ts'
import { isFromOwnSide } from '../../server/core/steps/csrf.ts'
import { ownFields } from '../browser/protocol.ts'
import { createFormState } from '../forms/form-state.ts'
import { drawFrame, type Frame } from '../forms/frame.ts'
import { formProblemOf } from '../forms/problems.ts'
import { lastTextOf, readFormMark, senderOf } from '../forms/senders.ts'
import { placeAgain, readSketch, type Sketch } from '../forms/sketches.ts'
import { Dynamic } from '../html/node.ts'
import { type Rendered, type Submission, visitOf } from '../pages/page-rendering.ts'
import { withEffects } from '../pages/placing.ts'
import { renderPart } from '../pages/present.ts'
import { failureReply, pageUrlOf } from './error-pages.ts'
import { markupReply } from './markup-replies.ts'
import { anchorsOf, type Post, rowsChanged } from './posts.ts'
import type { Serving } from './serving.ts'

/** Markup that takes the place of something is shown in the page. After anything else, the page is simply loaded again. */
export async function showResult(serving: Serving, post: Post, rendered: Rendered, showPage: Route): Promise<Reply> {
  const { exchange, binding } = post
  const replaces = (binding?.place?.swap ?? 'outerMorph').endsWith('Morph')
  const hasMarkup = /\S/.test(rendered.html.replace(/<template hx [\s\S]*<\/template>/, ''))
  const stays = rendered.manifest.effects.every(({ kind }) => kind === 'toast' || kind === 'event')

  for (const { form, ...place } of replaces && hasMarkup && stays ? anchorsOf(post) : []) {
    const submission: Submission = { form, result: { rendered, ...place } }
    const reply = await showWith(submission, exchange, showPage)
    if (submission.isShown) return reply
  }
  return markupReply(serving, exchange, withEffects(rendered, [{ kind: 'redirect', url: pageUrlOf(exchange) }]), 200)
}

/** The page again, with what was typed and what was wrong. */
export async function showFailure(serving: Serving, post: Post, refusal: Refusal, showPage: Route): Promise<Reply> {
  const { endpoint, exchange, fields, call, binding } = post
  const mark = readFormMark(fields)
  if (!mark || isForeign(post, refusal) || mustSignIn(serving, exchange, refusal))
    return failureReply(serving, exchange, refusal, endpoint)

  const { status, message, issues } = formProblemOf(refusal, call, binding?.values.length ?? 0)
  const isFault = refusal.code !== rowsChanged
  const sent: Submission = { form: mark.id, fields, ...(isFault && { issues, message }) }
  const sketch = readSketch(mark, endpoint, exchange)
  const submission = sketch ? await redrawn(serving, post, sent, sketch) : sent

  const reply = await showWith(submission, exchange, showPage)
  if (reply.status >= 300 && reply.status < 400) return reply
  if (!submission.isShown) return failureReply(serving, exchange, { ...refusal, status }, endpoint)
  return { ...reply, status: isFault ? status : 200 }
}

/** Text from another site's form must not appear in ours, ready to be sent. */
function isForeign({ exchange, binding }: Post, { code }: Refusal): boolean {
  return !isFromOwnSide(exchange) || (code === 'FORBIDDEN' && !binding)
}

function mustSignIn({ site }: Serving, exchange: Exchange, { code }: Refusal): boolean {
  const { signInPage, paths } = site.settings
  const [path] = pageUrlOf(exchange).split('?')
  return code === 'UNAUTHORIZED' && signInPage !== undefined && path !== paths.base + signInPage
}

/** A form that an action gave goes back to where it was, as if it were a result. */
async function redrawn({ site }: Serving, post: Post, sent: Submission, sketch: Sketch): Promise<Submission> {
  const { endpoint, exchange, fields, call } = post
  const { anchor, boundCount, attributes, labels, submit = 'Submit', placed } = sketch
  senderOf(exchange).anchor = anchor

  const state = createFormState({ id: sent.form, endpoint, boundCount, call, values: undefined, labels, sent })
  const frame: Frame = {
    attributes,
    token: lastTextOf(fields, ownFields.bound),
    submit,
    children: placed && ((Field) => placeAgain(placed, Field)),
  }
  const rendered = await renderPart(new Dynamic((writer) => drawFrame(state, frame, writer)), call, site)
  return { form: anchor.form, result: { rendered, id: anchor.id, isInside: anchor.isInside } }
}

function showWith(submission: Submission, exchange: Exchange, showPage: Route): Reply | Promise<Reply> {
  visitOf(exchange).submission = submission
  exchange.status = undefined
  return showPage(exchange)
}
