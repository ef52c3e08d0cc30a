import { type Child, Markup, type Props } from './node.ts'
import { inOrder, type Rendering } from './rendering.ts'
import { Writer } from './writer.ts'

/** What a page said about the document around it, as HTML. */
export interface Frame {
  /** The attributes of `<html>` and of `<body>`, each with a space before it. */
  root: string
  body: string
  head: string
}

const viewport = '<meta name="viewport" content="width=device-width, initial-scale=1">'

/** Joins what the layouts and the page each said. The innermost wins, and classes add up. */
export function frameOf(rendering: Rendering, root: Props): Frame {
  const frames = [{ tag: 'html', props: root }, ...inOrder(rendering.frames)]
  const attributesOf = (tag: string): string => {
    const all = frames.filter((frame) => frame.tag === tag).map(({ props }) => props)
    const merged = Object.assign({}, ...all, { class: all.map((props) => props.class) })
    return new Writer(rendering).attributes(merged, tag) as string
  }

  const entries = [{ key: 'meta viewport', html: viewport }, ...inOrder(rendering.head)]
  const last = new Map(entries.map((entry) => [entry.key, entry]))
  const kept = entries.filter(
    (entry) => entry.key !== 'charset' && (entry.key === undefined || last.get(entry.key) === entry),
  )
  return { root: attributesOf('html'), body: attributesOf('body'), head: kept.map(({ html }) => html).join('') }
}

/** `ownHead` comes first, so that a page's own styles win over the sheet. */
export function writeDocument({ root, body, head }: Frame, ownHead: string, content: string): string {
  return `<!doctype html><html${root}><head><meta charset="utf-8">${ownHead}${head}</head><body${body}>${content}</body></html>`
}

export function isDocument(child: Child): boolean {
  return child instanceof Markup && child.tag === 'html'
}
