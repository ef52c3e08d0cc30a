import type { WireEffect } from '../browser/protocol.ts'
import { type Child, Markup, raw } from '../html/node.ts'
import type { Writer } from '../html/writer.ts'
import type { PageRendering, RenderedMarkup, Submission } from './page-rendering.ts'

/**
 * Does an htmx swap on the server, for a form that was submitted without JavaScript. The action's result replaces the
 * element or the element's children.
 */
export function swapInResult({ tag, props }: Markup, writer: Writer): Child {
  const rendering = writer.rendering as PageRendering
  const submission = rendering.submission as Submission
  const { rendered, isInside } = submission.result as NonNullable<Submission['result']>
  submission.isShown = true

  writer.recordClasses(rendered.manifest.extras.join(' '))
  rendering.effects.push(...rendered.manifest.effects)
  for (const name of Object.keys(rendered.manifest.scripts)) writer.requireScript(name)
  return isInside ? new Markup(tag, { ...props, children: raw(rendered.html) }) : raw(rendered.html)
}

export function withEffects(rendered: RenderedMarkup, effects: WireEffect[]): RenderedMarkup {
  return { ...rendered, manifest: { ...rendered.manifest, effects: [...rendered.manifest.effects, ...effects] } }
}
