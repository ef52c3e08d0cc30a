// The `kingpost/jsx-runtime` entry point. A compiler imports it when `jsxImportSource` is `kingpost`.

import type { Elements } from './web/html/attribute-types.ts'
import { type Component, Markup, type Props } from './web/html/node.ts'

export { Fragment } from './web/html/node.ts'
export { jsx as jsxs, jsx as jsxDEV }

/**
 * Creates the `Markup` for one JSX element. The compiler writes the calls to this function, and to its aliases `jsxs`
 * and `jsxDEV`. An element ignores `key`, and a component receives `key` as a normal prop.
 */
export function jsx(tag: string | Component<never>, props: Props, key?: unknown): Markup {
  // Compilers pass `key` apart from the props, as React expects. A Kingpost component gets `key` as a normal prop.
  return new Markup(tag, key === undefined || typeof tag === 'string' ? props : { ...props, key })
}

/** The types with which TypeScript checks JSX when `jsxImportSource` is `kingpost`. */
export declare namespace JSX {
  /** The value of a JSX expression. */
  type Element = Markup
  /** What can be a JSX tag: an element's name, or a component, which may be async. */
  type ElementType = keyof IntrinsicElements | Component<never>
  /** Tells TypeScript that the content of a tag is passed as the prop `children`. */
  interface ElementChildrenAttribute {
    children: unknown
  }
  /** The HTML, SVG and MathML elements, and any custom element whose name has a hyphen. */
  interface IntrinsicElements extends Elements {}
}
