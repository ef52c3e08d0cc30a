import { type Child, Markup, type Props } from './node.ts'
import { type Rendering, sortByPosition } from './rendering.ts'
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
export function frameOf(rendering: Rendering, rootProps: Props): Frame {
  const elements = [{ tag: 'html', props: rootProps }, ...sortByPosition(rendering.documentElements)]
  const mergeAttributes = (tag: string): string => {
    const all = elements.filter((element) => element.tag === tag).map(({ props }) => props)
    const merged = Object.assign({}, ...all, { class: all.map((props) => props.class) })
    return new Writer(rendering).renderAttributes(merged, tag) as string
  }

  const entries = [{ key: 'meta viewport', html: viewport }, ...sortByPosition(rendering.head)]
  const lastByKey = new Map(entries.map((entry) => [entry.key, entry]))
  const uniqueEntries = entries.filter(
    (entry) => entry.key !== 'charset' && (entry.key === undefined || lastByKey.get(entry.key) === entry),
  )
  return {
    root: mergeAttributes('html'),
    body: mergeAttributes('body'),
    head: uniqueEntries.map(({ html }) => html).join(''),
  }
}

/** `ownHead` comes first, so that a page's own styles win over the sheet. */
export function writeDocument({ root, body, head }: Frame, frameworkHead: string, content: string): string {
  return `<!doctype html><html${root}><head><meta charset="utf-8">${frameworkHead}${head}</head><body${body}>${content}</body></html>`
}

export function isDocument(child: Child): boolean {
  return child instanceof Markup && child.tag === 'html'
}
