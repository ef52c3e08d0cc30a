// A redraw must call the form's child function again, so a form tells the server where that function came from:
//
// - `page URL`: the page runs again.
// - `action NAME TOKEN`: a query runs again, with the arguments in the token.
// - `memory KEY`: a mutation or a stream must not run twice, so this process has kept the function.

import type { Endpoint } from '../../server/core/app/endpoint.ts'
import type { Call } from '../../server/core/call/call.ts'
import { type Child, Dynamic } from '../html/node.ts'
import type { RenderScope, Writer } from '../html/writer.ts'
import type { PageRendering, Redraw, Submission } from '../pages/page-rendering.ts'
import { renderPartial } from '../pages/render.ts'
import { isPage } from '../pages/routes.ts'
import { takesSecret } from '../pages/secret-names.ts'
import type { Site } from '../pages/site.ts'
import { restoreMarkup, writeFormAction, writeToken } from '../pages/visitor-values.ts'
import { keepForm } from './kept-forms.ts'

/** A form that can be rendered any number of times. */
export interface RedrawableForm {
  id: string
  endpoint: Endpoint
  scope: RenderScope
  render(writer: Writer, submitted: Submission | undefined): Child
}

export function writeRedrawSource(form: RedrawableForm, rendering: PageRendering): string {
  const { call, collectsHead } = rendering
  const { endpoint, exchange, decoded } = call

  // An error page has no input, and its function would only fail again.
  if (isPage(endpoint) && decoded) {
    // A page that was loaded into a part of another page is not at the browser's URL.
    const path = collectsHead ? '' : exchange.request.target.replace(/\?.*/s, '').replace(/^[/\\]+/, '/')
    return `page ${path}${writeFormAction(form.endpoint, rendering)}`
  }
  if (!decoded || !canRunAgain(call, rendering)) return `memory ${keepForm(form, rendering)}`

  const token = writeToken({ values: decoded.sent, acceptsFields: false, effects: [] }, endpoint, rendering)
  return `action ${encodeURIComponent(endpoint.name)} ${token}`
}

/** Renders a form on its own, as the result of a redraw. */
export async function renderRedraw(form: RedrawableForm, redraw: Redraw, call: Call, site: Site): Promise<undefined> {
  const content = new Dynamic((writer) => form.render(writer, redraw.submitted))
  const rendered = await renderPartial(new Dynamic((writer) => writer.writeWithin(form.scope, content)), call, site)
  redraw.rendered = rendered.visitorValues ? restoreMarkup(JSON.stringify(rendered), call, site) : rendered
}

/** The arguments of a query go into the page, which cannot hold a file and must not hold a password. */
function canRunAgain({ endpoint }: Call, { visitorValues }: PageRendering): boolean {
  if (endpoint.kind !== 'query' || endpoint.returnsStream || endpoint.takesFile) return false
  return visitorValues !== undefined || !takesSecret(endpoint)
}
