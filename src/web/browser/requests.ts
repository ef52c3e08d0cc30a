import { commitChoice, revertChoice } from './choice-controls.ts'
import { goToSignIn, runEffects } from './effects.ts'
import { hasFiles, saveFile, upload } from './file-transfers.ts'
import { showProblem } from './form-problems.ts'
import { prepareFormReset } from './forms.ts'
import { htmx, type RequestContext } from './htmx.ts'
import { getLiveHost } from './live-host.ts'
import { loadAssets, pageManifest } from './page-assets.ts'
import { type ActionProblem, reservedFields } from './protocol.ts'
import { createRequestHeaders, isFile, isHtml, type ParsedMarkup, parseMarkup } from './responses.ts'
import { showToast } from './toasts.ts'
import { targetsInnerCall } from './triggers.ts'

type RequestDetail = { ctx: RequestContext }

/** These hooks send every htmx request through `fetchForSwap`, which decides whether the response may be swapped in. */
export const requestHooks: object = {
  htmx_config_request(source: HTMLElement, { ctx }: RequestDetail) {
    if (isCall(source) && targetsInnerCall(ctx.sourceEvent, source)) return false

    // A live region or an action can put a form inside another form, and the inner form's submit then bubbles.
    if (source.matches('form') && ctx.sourceEvent?.type === 'submit' && ctx.sourceEvent.target !== source) return false

    // If the target is missing, htmx would swap the response into the source element instead.
    if (!ctx.target) skipMainSwap(ctx)
    if (isCall(source) && !source.matches('form, input, select, textarea, [hx-include]')) omitFormFields(ctx)

    ctx.isQuiet = ctx.sourceEvent?.type === 'every'
    return !(ctx.isQuiet && document.hidden)
  },

  htmx_before_request(source: HTMLElement, { ctx }: RequestDetail) {
    Object.assign(ctx.request.headers, createRequestHeaders())
    ctx.fetch = (url, init) => fetchForSwap(url, init, ctx).catch((error) => handleNetworkError(error, ctx))

    if (ctx.isQuiet) source.classList.remove('htmx-request')
    else if (source !== document.body) source.ariaBusy = 'true'
  },

  htmx_finally_request(source: HTMLElement, { ctx }: RequestDetail) {
    source.ariaBusy = null
    ctx.finish?.()
  },
}

/** Makes htmx process the elements that Alpine creates from templates. By itself, htmx sees only what it swaps in. */
export function watchCalls(): void {
  new MutationObserver((records) => {
    for (const node of records.flatMap(({ addedNodes }) => [...addedNodes]))
      if (node instanceof Element && '_x_dataStack' in node) htmx.process(node)
  }).observe(document, { subtree: true, childList: true })
}

async function fetchForSwap(url: string, init: RequestInit, ctx: RequestContext): Promise<Response> {
  const response = await (hasFiles(init.body) ? upload(url, init, ctx.sourceElement) : fetch(url, init))
  if (response.status === 204) return response
  if (isFile(response)) return saveFile(response).then(() => createEmptyResponse(ctx))

  const text = await response.text()
  const rendered = isHtml(response) ? parseMarkup(text) : undefined
  if (!response.ok && !shouldSwapError(rendered, ctx)) return showFailure(parseProblem(text), ctx)
  if (rendered) return replaceBody(response, await prepareSwap(rendered, ctx))

  // htmx treats every response as HTML, so other text is escaped. JSON often contains user input.
  return replaceBody(response, isHtml(response) ? text : text.replaceAll('&', '&amp;').replaceAll('<', '&lt;'))
}

/** An error response is swapped in only if it was rendered for the target, or the element has `hx-status`. */
function shouldSwapError(rendered: ParsedMarkup | undefined, { target, sourceElement }: RequestContext): boolean {
  if (sourceElement.getAttributeNames().some((name) => name.startsWith('hx-status'))) return true
  return rendered !== undefined && (!rendered.isFullPage || target === document.body)
}

async function prepareSwap({ html, manifest }: ParsedMarkup, ctx: RequestContext): Promise<string> {
  const source = ctx.sourceElement
  const prepared = await loadAssets(html, manifest)

  // A live region may have replaced the target in the meantime. htmx would then also drop the response's other updates.
  if (!ctx.target.isConnected) ctx.target = document.getElementById(ctx.target.id) ?? ctx.target
  if (!ctx.target.isConnected || (manifest.keepsTarget && ctx.swap !== 'delete')) skipMainSwap(ctx)

  commitChoice(source)
  const clearForm = isFormPost(ctx) ? prepareFormReset(source as HTMLFormElement, ctx.request.body) : undefined
  ctx.finish = () => {
    clearForm?.()
    if (manifest.hasNewCookies) getLiveHost().reopenRegions?.()
    runEffects(manifest.effects, source)
  }
  return prepared
}

/** Only a real submit resets a form. A form that calls while the visitor types, such as a search, keeps its text. */
function isFormPost({ sourceElement, sourceEvent, request }: RequestContext): boolean {
  return sourceElement instanceof HTMLFormElement && sourceEvent?.type === 'submit' && request.method === 'POST'
}

function showFailure(problem: ActionProblem, ctx: RequestContext): Response {
  const source = ctx.sourceElement
  revertChoice(source)

  const isHandled = (problem.code === 'UNAUTHORIZED' && goToSignIn(source)) || showProblem(source, problem)
  if (!isHandled) showToast(problem.detail ?? (pageManifest.texts?.failed as string), true)
  return createEmptyResponse(ctx)
}

function handleNetworkError(error: Error, ctx: RequestContext): Response {
  if (error.name === 'AbortError') throw error
  return showFailure({ detail: pageManifest.texts?.offline as string }, ctx)
}

function parseProblem(text: string): ActionProblem {
  try {
    const problem = JSON.parse(text)
    return problem.code ? problem : {}
  } catch {
    return {}
  }
}

/** Whether `call()` generated the element's attributes. Hand-written attributes keep htmx's default behaviour. */
function isCall(source: Element): boolean {
  return source.getAttribute('hx-vals')?.includes(`"${reservedFields.bound}"`) ?? false
}

/** htmx sends the fields of the enclosing form, including passwords and files. A button's call does not need them. */
function omitFormFields({ request }: RequestContext): void {
  const body = request.body as FormData
  for (const name of [...body.keys()]) if (name !== reservedFields.bound) body.delete(name)
}

function skipMainSwap(ctx: RequestContext): void {
  Object.assign(ctx, { target: document.documentElement, swap: 'none' })
}

/** htmx swaps nothing for a 204 response, but would still update the URL, so that update is turned off too. */
function createEmptyResponse(ctx: RequestContext): Response {
  Object.assign(ctx, { push: 'false', replace: 'false' })
  return new Response(null, { status: 204 })
}

/** Copies a response with a new body. The copy keeps the URL, because htmx uses it for the history. */
function replaceBody(response: Response, text: string): Response {
  return Object.defineProperty(new Response(text, response), 'url', { value: response.url })
}
