// The responses to a form that was submitted without JavaScript. Each response is a full page, or a redirect to a page.

import type { Route } from '../../server/core/app/service.ts'
import type { Exchange, Reply } from '../../server/core/call/exchange.ts'
import { translate } from '../../server/core/call/i18n.ts'
import { createFailureOutcome, type FailureOutcome } from '../../server/core/call/outcome.ts'
import { isTrustedOrigin } from '../../server/core/steps/csrf.ts'
import { reservedFields } from '../browser/protocol.ts'
import { type FormElementOptions, renderFormElement } from '../forms/form-element.ts'
import { toFormErrors } from '../forms/form-errors.ts'
import { createFormState } from '../forms/form-state.ts'
import { type FormSnapshot, readSnapshot, renderSnapshotFields } from '../forms/snapshots.ts'
import { getLastText, getSourceForm, readFormMarker } from '../forms/source-form.ts'
import { Dynamic } from '../html/node.ts'
import { getRenderState, type RenderedMarkup, type Submission } from '../pages/page-rendering.ts'
import { renderPartial } from '../pages/render.ts'
import { withEffects } from '../pages/server-swap.ts'
import { getPageUrl, serveErrorPage } from './error-pages.ts'
import { createHtmlReply } from './html-replies.ts'
import { type ActionPost, listAnchors, rowsChangedCode } from './posts.ts'
import { renderFromSource } from './redraws.ts'
import type { PageRouteContext } from './route-context.ts'

/**
 * Responds to a successful submission. Markup that replaces an element or its children is shown inside the page. After
 * any other result, a redirect loads the page again.
 */
export async function showResult(
  context: PageRouteContext,
  post: ActionPost,
  rendered: RenderedMarkup,
  showPage: Route,
): Promise<Reply> {
  const { exchange, binding } = post
  const replaces = (binding?.swapTarget?.swap ?? 'outerMorph').endsWith('Morph')
  const hasMarkup = /\S/.test(rendered.html.replace(/<template hx [\s\S]*<\/template>/, ''))
  const staysOnPage = rendered.manifest.effects.every(({ kind }) => kind === 'toast' || kind === 'event')

  for (const { form, ...position } of replaces && hasMarkup && staysOnPage ? listAnchors(post) : []) {
    const submission: Submission = { form, result: { rendered, ...position } }
    const reply = await showPageWithSubmission(submission, exchange, showPage)
    if (submission.isShown) return reply
  }
  return createHtmlReply(
    context,
    exchange,
    withEffects(rendered, [{ kind: 'redirect', url: getPageUrl(exchange) }]),
    200,
  )
}

/** Responds to a failed submission: renders the page again, with the submitted values and the errors. */
export async function showFailure(
  context: PageRouteContext,
  post: ActionPost,
  failure: FailureOutcome,
  showPage: Route,
): Promise<Reply> {
  const { endpoint, exchange, fields, call, binding } = post
  const marker = readFormMarker(fields)
  if (!marker || isForeignForm(post, failure) || mustSignIn(context, exchange, failure))
    return serveErrorPage(context, exchange, failure, endpoint)

  const { status, message, issues } = toFormErrors(failure, call, binding?.values.length ?? 0)
  const isError = failure.code !== rowsChangedCode
  const submitted: Submission = { form: marker.id, fields, ...(isError && { issues, message }) }
  const snapshot = readSnapshot(marker, endpoint, exchange)
  const submission = snapshot ? await restoreFromSnapshot(context, post, submitted, snapshot) : submitted

  const reply = await showPageWithSubmission(submission, exchange, showPage)
  if (reply.status >= 300 && reply.status < 400) return reply
  if (submitted.hasTooManyRows) return refuseRows(context, post, isError ? failure : undefined)
  if (!submission.isShown) return serveErrorPage(context, exchange, { ...failure, status }, endpoint)
  return { ...reply, status: isError ? status : 200 }
}

/** Responds with an error page to a form that is too long to render again. The Back button leads to its values. */
function refuseRows(
  context: PageRouteContext,
  { endpoint, exchange, call }: ActionPost,
  cause: FailureOutcome | undefined,
): Promise<Reply> {
  const limit = endpoint.settings.limits.formRows
  const refusal = translate(
    `The form cannot be shown again with more than ${limit} added rows. Go back to change it.`,
    call,
  )
  const message = cause ? `${translate(cause.message, call)} ${refusal}` : refusal

  // The layout may contain the form too.
  delete getRenderState(exchange).submission
  return serveErrorPage(context, exchange, createFailureOutcome('TOO_LARGE', message), endpoint)
}

/** Whether another site may have sent the form. Its values must not be filled into our form, ready to be submitted. */
function isForeignForm({ exchange, binding }: ActionPost, { code }: FailureOutcome): boolean {
  return !isTrustedOrigin(exchange) || (code === 'FORBIDDEN' && !binding)
}

function mustSignIn({ site }: PageRouteContext, exchange: Exchange, { code }: FailureOutcome): boolean {
  const { signInPage, paths } = site.settings
  const [path] = getPageUrl(exchange).split('?')
  return code === 'UNAUTHORIZED' && signInPage !== undefined && path !== paths.base + signInPage
}

/**
 * Renders a form again from its snapshot. An action returned this form, so the page itself does not contain it. The
 * form is therefore swapped into its old position, like an action's result.
 */
async function restoreFromSnapshot(
  context: PageRouteContext,
  post: ActionPost,
  submitted: Submission,
  snapshot: FormSnapshot,
): Promise<Submission> {
  const { endpoint, exchange, fields, call } = post
  const { anchor, boundCount, attributes, labels, submit = 'Submit', placed } = snapshot
  getSourceForm(exchange).anchor = anchor

  const state = createFormState({
    id: submitted.form,
    endpoint,
    boundCount,
    call,
    values: undefined,
    labels,
    submitted,
  })
  const options: FormElementOptions = {
    attributes,
    token: getLastText(fields, reservedFields.bound),
    submit,
    children: placed && ((Field) => renderSnapshotFields(placed, Field)),
  }
  const rendered =
    (await renderFromSource(context, post, submitted)) ??
    (await renderPartial(new Dynamic((writer) => renderFormElement(state, options, writer)), call, context.site))
  return { form: anchor.form, result: { rendered, id: anchor.id, isInside: anchor.isInside } }
}

function showPageWithSubmission(submission: Submission, exchange: Exchange, showPage: Route): Reply | Promise<Reply> {
  getRenderState(exchange).submission = submission
  exchange.status = undefined
  return showPage(exchange)
}
