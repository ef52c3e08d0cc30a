/** The presentation attributes, which every SVG element accepts. */
export interface Presentation {
  'alignment-baseline': string
  'baseline-shift': string | number
  'clip-path': string
  'clip-rule': 'nonzero' | 'evenodd' | 'inherit'
  color: string
  'color-interpolation': string
  'color-interpolation-filters': string
  cursor: string
  direction: 'ltr' | 'rtl'
  display: string
  'dominant-baseline': string
  fill: string
  'fill-opacity': string | number
  'fill-rule': 'nonzero' | 'evenodd' | 'inherit'
  filter: string
  'flood-color': string
  'flood-opacity': string | number
  focusable: 'true' | 'false'
  'font-family': string
  'font-size': string | number
  'font-stretch': string
  'font-style': string
  'font-variant': string
  'font-weight': string | number
  'image-rendering': string
  'letter-spacing': string | number
  'lighting-color': string
  'marker-end': string
  'marker-mid': string
  'marker-start': string
  mask: string
  'mask-type': 'luminance' | 'alpha'
  opacity: string | number
  overflow: string
  'paint-order': string
  'pointer-events': string
  'shape-rendering': string
  'stop-color': string
  'stop-opacity': string | number
  stroke: string
  'stroke-dasharray': string | number
  'stroke-dashoffset': string | number
  'stroke-linecap': 'butt' | 'round' | 'square' | 'inherit'
  'stroke-linejoin': 'miter' | 'miter-clip' | 'round' | 'bevel' | 'arcs' | 'inherit'
  'stroke-miterlimit': string | number
  'stroke-opacity': string | number
  'stroke-width': string | number
  systemLanguage: string
  'text-anchor': 'start' | 'middle' | 'end' | 'inherit'
  'text-decoration': string
  'text-rendering': string
  transform: string
  'transform-origin': string
  'unicode-bidi': string
  'vector-effect': string
  visibility: 'visible' | 'hidden' | 'collapse' | 'inherit'
  'word-spacing': string | number
  'writing-mode': string
  'xml:lang': string
  'xml:space': 'default' | 'preserve'
}
