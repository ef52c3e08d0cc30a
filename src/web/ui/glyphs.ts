import type { ClassValue } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import type { Child, Markup, Props } from '../html/node.ts'

const circle = 'M2 12a10 10 0 1 0 20 0a10 10 0 1 0-20 0'

/** The UI kit's built-in icons, so that its components never need to load the Lucide icon file. */
const paths = {
  tick: 'M4.5 12.5l5 5 10-11',
  cross: 'M6 6l12 12M18 6L6 18',
  down: 'M6 9l6 6 6-6',
  back: 'M15 6l-6 6 6 6',
  forward: 'M9 6l6 6-6 6',
  upDown: 'M7 9l5-5 5 5M7 15l5 5 5-5',
  rising: 'M12 19V5M6 11l6-6 6 6',
  falling: 'M12 5v14M6 13l6 6 6-6',
  bars: 'M4 6h16M4 12h16M4 18h16',
  lens: 'M3.5 11a7.5 7.5 0 1 0 15 0a7.5 7.5 0 1 0-15 0M16.5 16.5L21 21',
  arc: 'M12 3a9 9 0 1 1-9 9',
  note: `${circle}M12 8v.01M12 12v4`,
  done: `${circle}M8.5 12.5l2.5 2.5 4.5-5.5`,
  stop: `${circle}M12 8v4M12 16v.01`,
  caution: 'M12 3L2 20.5h20zM12 10v4M12 17v.01',
}

export type GlyphName =
  | ('tick' | 'cross' | 'down' | 'back' | 'forward' | 'upDown' | 'rising' | 'falling')
  | ('bars' | 'lens' | 'arc' | 'note' | 'done' | 'stop' | 'caution')

export function renderGlyph(name: GlyphName, classes: ClassValue = 'size-4 shrink-0'): Markup {
  return renderIconSvg({ class: classes, 'aria-hidden': true }, make('path', { d: paths[name] }))
}

/** Renders the `<svg>` element, with the view box and stroke that Lucide's icons are designed for. */
export function renderIconSvg(attributes: Props, shapes: Child): Markup {
  const strokeAttributes = {
    stroke: 'currentColor',
    'stroke-width': 2,
    'stroke-linecap': 'round',
    'stroke-linejoin': 'round',
  }
  return make('svg', { viewBox: '0 0 24 24', fill: 'none', ...strokeAttributes, ...attributes }, shapes)
}
