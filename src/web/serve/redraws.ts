// Renders a form again from its current values. `../forms/redraw-sources.ts` describes where the form comes from.

import type { Call } from '../../server/core/call/call.ts'
import type { Exchange, Reply } from '../../server/core/call/exchange.ts'
import { fail } from '../../server/core/call/failure.ts'
import { translate } from '../../server/core/call/i18n.ts'
import { invoke } from '../../server/core/call/invoke.ts'
import { createFailureOutcome, mapCallError, mapRequestError, type Outcome } from '../../server/core/call/outcome.ts'
import type { Input } from '../../server/core/input/input.ts'
import { decodePartialInput } from '../../server/core/input/partial-input.ts'
import { getSessionId } from '../../server/core/sessions/session.ts'
import { authorizeKnownFields } from '../../server/core/steps/authorization.ts'
import { isEffect } from '../../server/core/steps/render.ts'
import { decodeComponent } from '../../server/transports/body/url-encoded.ts'
import { createProblemReply, methodNotAllowed } from '../../server/transports/replies.ts'
import { reservedFields } from '../browser/protocol.ts'
import { findKeptForm } from '../forms/kept-forms.ts'
import { renderRedraw } from '../forms/redraw-sources.ts'
import { getLastText, getSourceForm, readFormMarker } from '../forms/source-form.ts'
import { setInheritance } from '../pages/issuers.ts'
import { getRenderState, type Redraw, type RenderedMarkup, type Submission } from '../pages/page-rendering.ts'
import { authorizeIssuers, createOutdatedFailure } from './authorize-issuers.ts'
import { createHtmlReply } from './html-replies.ts'
import { type ActionPost, createPost, invokePost, outdatedFailure, readPostBody } from './posts.ts'
import type { PageRouteContext } from './route-context.ts'
import { acceptToken } from './tokens.ts'

/**
 * Responds to the browser script with the new content of a form. For a form of a page, the request goes to the page's
 * own URL, so that it passes whatever guards that URL, and `runPage` calls that page.
 */
export async function serveRedraw(
  context: PageRouteContext,
  exchange: Exchange,
  name: string,
  runPage: (() => Promise<Outcome>) | undefined,
): Promise<Reply> {
  if (exchange.request.method !== 'POST') return methodNotAllowed(exchange, ['POST'])
  const post = createPost(context, exchange, name)
  if (!post) return createProblemReply(exchange, outdatedFailure)

  const redraw: Redraw = { submitted: { form: '', fields: post.fields, isRedraw: true } }
  const outcome = await runSource(context, post, redraw, runPage).catch((error) => mapRequestError(error, exchange))
  if (outcome.kind === 'file') await outcome.release()

  const { rendered, submitted } = redraw
  if (submitted.hasTooManyRows) {
    const message = `The form cannot be updated with more than ${post.endpoint.settings.limits.formRows} added rows.`
    return createProblemReply(exchange, createFailureOutcome('TOO_LARGE', translate(message, post.call)))
  }
  if (!rendered) {
    const failure = outcome.kind === 'failure' ? outcome : outdatedFailure
    return createProblemReply(exchange, { ...failure, message: translate(failure.message, post.call) })
  }
  exchange.setHeader('cache-control', 'no-store')
  return createHtmlReply(context, exchange, { ...rendered, manifest: { ...rendered.manifest, effects: [] } }, 200)
}

/**
 * Renders a form that an action returned, after it was submitted without JavaScript. Returns undefined if the form does
 * not redraw, or its source is gone.
 */
export async function renderFromSource(
  context: PageRouteContext,
  post: ActionPost,
  submitted: Submission,
): Promise<RenderedMarkup | undefined> {
  const redraw: Redraw = { submitted }
  const [kind] = readSource(post)

  if (kind === 'action') await runQuery(context, post, redraw)
  else if (kind === 'memory' && post.binding) {
    await renderKeptForm(context, post, redraw, post.call).catch((error) => {
      // The visitor then gets the page without the form's source, but an unexpected error must still be reported.
      if (!isEffect(error)) mapCallError(error, post.call)
    })
  }
  return redraw.rendered
}

async function runSource(
  context: PageRouteContext,
  post: ActionPost,
  redraw: Redraw,
  runPage: (() => Promise<Outcome>) | undefined,
): Promise<Outcome> {
  post.dryRun = 'guards'
  await readPostBody(post)
  redraw.submitted.form = readFormMarker(post.fields)?.id ?? ''

  if (runPage) {
    getRenderState(post.exchange).redraw = redraw
    return runPage()
  }
  if (readSource(post)[0] === 'action') return runQuery(context, post, redraw)
  return invokePost(context, post, (call) => renderKeptForm(context, post, redraw, call))
}

async function runQuery(context: PageRouteContext, post: ActionPost, redraw: Redraw): Promise<Outcome> {
  const { exchange } = post
  const [, name = '', token] = readSource(post)
  const endpoint = context.site.callable.get(decodeComponent(name))
  if (!endpoint?.render || endpoint.kind !== 'query' || endpoint.returnsStream) return outdatedFailure

  const receive: Input['receive'] = async (_, call) => ({
    bound: (await acceptToken(context, token, call)).values,
    skipsCache: true,
  })
  getSourceForm(exchange).id = redraw.submitted.form
  getRenderState(exchange).redraw = redraw
  const outcome = await invoke(endpoint, exchange, { receive })
  delete getRenderState(exchange).redraw
  return outcome
}

/** The caller must still pass the guards that led to the form, and be the user or session that it was rendered for. */
async function renderKeptForm({ site }: PageRouteContext, post: ActionPost, redraw: Redraw, call: Call): Promise<void> {
  const form = findKeptForm(site, readSource(post)[1] ?? '')
  if (form?.endpoint !== post.endpoint || form.id !== redraw.submitted.form) {
    site.settings.logger.warn(
      { name: call.name },
      `A form for ${call.name} cannot be redrawn, because this process no longer has it, or never had it. Mark the action that returns the form with query(), so that any process can run it again.`,
    )
    throw createOutdatedFailure(call)
  }

  const issuers = await authorizeIssuers(form.inheritance.issuers, call)
  const isOtherUser = form.inheritance.issuers.some(({ user }, index) => user && user.id !== issuers[index]?.user?.id)
  if (isOtherUser || (form.sessionId && form.sessionId !== getSessionId(call)))
    throw fail('FORBIDDEN', { message: 'This page is out of date, or was made for someone else. Reload it.' })

  await authorizeBoundArguments(post, call)
  setInheritance(call, { ...form.inheritance, issuers })
  await renderRedraw(form, redraw, call, site)
}

/** Throws if the action's `authorize` refuses the caller, whatever the visitor may type into the form. */
async function authorizeBoundArguments({ endpoint, binding }: ActionPost, call: Call): Promise<void> {
  if (endpoint.guards.authorizers.length === 0) return

  const bound = binding?.values ?? []
  const partial = decodePartialInput(endpoint, { bound })
  const { signature, takesOneObject } = partial.overload
  const boundNames = signature.parameters.slice(0, bound.length).map(({ name }) => name)
  await authorizeKnownFields(partial, (name) => (takesOneObject ? bound.length > 0 : boundNames.includes(name)), call)
}

function readSource({ fields }: ActionPost): string[] {
  return getLastText(fields, reservedFields.source)?.split(' ') ?? []
}
