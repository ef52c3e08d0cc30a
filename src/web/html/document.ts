import { type Child, Markup, type Props } from './node.ts'
import { type Rendering, sortByPosition } from './rendering.ts'
import { Writer } from './writer.ts'

/** The parts of the document around a page's content, as HTML. */
export interface DocumentShell {
  /** The attributes of `<html>`, each with a leading space. */
  htmlAttributes: string
  /** The attributes of `<body>`, each with a leading space. */
  bodyAttributes: string
  /** The elements that the page and its layouts put in `<head>`. */
  head: string
}

const viewport = '<meta name="viewport" content="width=device-width, initial-scale=1">'

/**
 * Merges the `<html>` and `<body>` attributes and the `<head>` entries of a page and its layouts. The innermost value
 * wins a conflict, except that classes are combined.
 */
export function buildDocumentShell(rendering: Rendering, rootProps: Props): DocumentShell {
  const elements = [{ tag: 'html', props: rootProps }, ...sortByPosition(rendering.documentElements)]
  const mergeAttributes = (tag: string): string => {
    const all = elements.filter((element) => element.tag === tag).map(({ props }) => props)
    if (all.length === 0) return ''

    const merged = all.length === 1 ? all[0] : Object.assign({}, ...all, { class: all.map((props) => props.class) })
    return new Writer(rendering).renderAttributes(merged, tag) as string
  }

  return {
    htmlAttributes: mergeAttributes('html'),
    bodyAttributes: mergeAttributes('body'),
    head: mergeHead(rendering),
  }
}

/** Keeps the last entry of each key. The document has its own `charset`. */
function mergeHead({ head }: Rendering): string {
  const seen = new Set(['charset'])
  let merged = ''

  for (const { key, html } of sortByPosition(head).reverse()) {
    if (key === undefined || !seen.has(key)) merged = html + merged
    if (key !== undefined) seen.add(key)
  }
  return seen.has('meta viewport') ? merged : viewport + merged
}

/**
 * Returns the whole document. `frameworkHead` comes first, so that a page's own styles override Kingpost's stylesheet.
 */
export function writeDocument(
  { htmlAttributes, bodyAttributes, head }: DocumentShell,
  frameworkHead: string,
  content: string,
): string {
  return `<!doctype html><html${htmlAttributes}><head><meta charset="utf-8">${frameworkHead}${head}</head><body${bodyAttributes}>${content}</body></html>`
}

export function isDocument(child: Child): boolean {
  return child instanceof Markup && child.tag === 'html'
}
