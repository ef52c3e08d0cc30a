import type { NamedTypes } from '../../contract/shape.ts'
import { make } from '../html/make.ts'
import type { Child, Props } from '../html/node.ts'

const tokens =
  /(\/\*[\s\S]*?\*\/)|("(?:[^"\\]|\\.)*"|`(?:[^`\\]|\\.)*`)|([\p{ID_Start}_$][\p{ID_Continue}$]*)(?![\p{ID_Continue}$]|\??:|\()|[\p{ID_Continue}$]+|[\s\S]/gu
const keywords = /^(interface|type|string|number|bigint|boolean|null|undefined|void|unknown|never|true|false)$/

export const codeClasses = 'overflow-auto rounded-lg border bg-muted/40 p-3 text-xs/5'

export function renderCodeBlock(code: string, types: NamedTypes, attributes: Props = {}): Child {
  const baseClasses = [codeClasses, 'whitespace-pre-wrap target:border-ring']
  // A multi-line comment would take more room than the field that it describes, so it is joined into one line.
  const text = code.replace(/^ *\/\*\*\n[\s\S]*?\*\//gm, (comment) => comment.replace(/\n *(\* |\*$)?/gm, ' '))
  return make(
    'pre',
    { tabindex: 0, dir: 'ltr', class: baseClasses, ...attributes },
    make('code', {}, highlight(text, types)),
  )
}

/** Highlights the syntax of a type. Each named type links to its declaration further down the page. */
export function highlight(text: string, types: NamedTypes): Child {
  return [...text.matchAll(tokens)].map(([token, comment, literal, word]) => {
    if (comment) return make('span', { class: 'text-muted-foreground' }, token)
    if (literal) return make('span', { class: 'text-emerald-800 dark:text-emerald-300' }, token)
    if (word && Object.hasOwn(types, word))
      return make(
        'a',
        { href: `#type-${word}`, class: 'text-blue-700 underline underline-offset-2 dark:text-sky-300' },
        token,
      )
    return word && keywords.test(word) ? make('span', { class: 'text-purple-700 dark:text-purple-300' }, token) : token
  })
}
