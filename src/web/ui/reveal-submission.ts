import { isInsideForm } from '../forms/form-scope.ts'

import { escapeHtml } from '../html/escape.ts'
import { type Child, Markup, type Props, raw } from '../html/node.ts'
import { type Writer, writeTree } from '../html/writer.ts'
import type { PageRendering } from '../pages/page-rendering.ts'

/**
 * Gives an element the attributes that open it, if it holds a form that is shown again after a submit without
 * JavaScript. The form's errors would otherwise be hidden.
 */
export function revealSubmission(element: Markup, openAttributes: Props, writer: Writer): Child {
  const { submission } = writer.rendering as Partial<PageRendering>
  if (!submission || submission.result || isInsideForm(writer)) return element

  const { tag, props } = element
  const finish = (html: string): Markup => {
    const hasForm = html.includes(` id="${escapeHtml(submission.form)}"`)
    return new Markup(tag, { ...props, ...(hasForm && openAttributes), children: raw(html) })
  }
  const written = writeTree(props.children, writer.rendering, writer.scope)
  return typeof written === 'string' ? finish(written) : (written.then(finish) as Child)
}
