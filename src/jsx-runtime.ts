// The `kingpost/jsx-runtime` entry point. A compiler imports it when `jsxImportSource` is `kingpost`.

import type { Elements } from './web/html/attribute-types.ts'
import { type Component, Markup, type Props } from './web/html/node.ts'

export { Fragment } from './web/html/node.ts'
export { jsx as jsxs, jsx as jsxDEV }

/** Creates the `Markup` for one JSX element. The compiler writes the calls to this function. */
export function jsx(tag: string | Component<never>, props: Props, key?: unknown): Markup {
  // Compilers pass `key` apart from the props, as React expects. A Kingpost component gets `key` as a normal prop.
  return new Markup(tag, key === undefined || typeof tag === 'string' ? props : { ...props, key })
}

export declare namespace JSX {
  type Element = Markup
  type ElementType = keyof IntrinsicElements | Component<never>
  interface ElementChildrenAttribute {
    children: unknown
  }
  interface IntrinsicElements extends Elements {}
}
