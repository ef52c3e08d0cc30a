import { make } from '../html/make.ts'
import type { Child } from '../html/node.ts'

/**
 * Renders a description as paragraphs. Inline code is the only Markdown that is supported; the rest stays plain text.
 */
export function renderProse(text: string, classes?: string): Child {
  return text.split(/\n\s*\n/).map((paragraph) => {
    const parts = paragraph.split(/`([^`\n]+)`/).map((part, index) => (index % 2 ? renderInlineCode(part) : part))
    const isList = /^\s*([-*]|\d+\.) /m.test(paragraph)
    return make(
      'p',
      { class: ['wrap-break-word text-muted-foreground', isList && 'whitespace-pre-line', classes] },
      parts,
    )
  })
}

function renderInlineCode(text: string): Child {
  return make('code', { class: 'rounded bg-muted px-1 py-0.5 text-[0.85em] text-foreground' }, text)
}
