import type { GlobalAttributes, Optional, UrlValue } from '../attribute-types.ts'
import type { CrossOrigin, Tag } from './html-elements.ts'
import type { Presentation } from './presentation.ts'

/** The elements of SVG and MathML. */
export interface ForeignElements {
  animate: Linked<Animation>
  animateMotion: Linked<Animation | 'keyPoints' | 'path' | 'rotate'>
  animateTransform: Linked<Animation | 'type'>
  annotation: MathTag<{ encoding: string }>
  circle: Svg<'cx' | 'cy' | 'r' | 'pathLength'>
  clipPath: Svg<'clipPathUnits'>
  defs: SvgAttributes
  desc: SvgAttributes
  ellipse: Svg<'cx' | 'cy' | 'rx' | 'ry' | 'pathLength'>
  feBlend: Filter<'in2' | 'mode'>
  feColorMatrix: Filter<'type' | 'values'>
  feComponentTransfer: Filter<never>
  feComposite: Filter<'in2' | 'k1' | 'k2' | 'k3' | 'k4' | 'operator'>
  feConvolveMatrix: Filter<Kernel | 'bias' | 'divisor' | 'edgeMode' | 'preserveAlpha' | 'targetX' | 'targetY'>
  feDiffuseLighting: Filter<'diffuseConstant' | 'kernelUnitLength' | 'surfaceScale'>
  feDisplacementMap: Filter<'in2' | 'scale' | 'xChannelSelector' | 'yChannelSelector'>
  feDistantLight: Svg<'azimuth' | 'elevation'>
  feDropShadow: Filter<'dx' | 'dy' | 'stdDeviation'>
  feFlood: Filter<never>
  feFuncA: Svg<Transfer>
  feFuncB: Svg<Transfer>
  feFuncG: Svg<Transfer>
  feFuncR: Svg<Transfer>
  feGaussianBlur: Filter<'edgeMode' | 'stdDeviation'>
  feImage: Linked<Box | 'preserveAspectRatio' | 'result'>
  feMerge: Filter<never>
  feMergeNode: Svg<'in'>
  feMorphology: Filter<'operator' | 'radius'>
  feOffset: Filter<'dx' | 'dy'>
  fePointLight: Svg<'x' | 'y' | 'z'>
  feSpecularLighting: Filter<'kernelUnitLength' | 'specularConstant' | 'specularExponent' | 'surfaceScale'>
  feSpotLight: Svg<'x' | 'y' | 'z' | `pointsAt${'X' | 'Y' | 'Z'}` | 'limitingConeAngle' | 'specularExponent'>
  feTile: Filter<never>
  feTurbulence: Filter<'baseFrequency' | 'numOctaves' | 'seed' | 'stitchTiles' | 'type'>
  filter: Svg<Box | 'filterUnits' | 'primitiveUnits'>
  foreignObject: Svg<Box>
  g: SvgAttributes
  image: Linked<Box | 'preserveAspectRatio'> & Optional<{ crossorigin: CrossOrigin }>
  line: Svg<'x1' | 'y1' | 'x2' | 'y2' | 'pathLength'>
  linearGradient: Linked<Gradient | 'x1' | 'y1' | 'x2' | 'y2'>
  marker: Svg<Viewport | 'markerHeight' | 'markerUnits' | 'markerWidth' | 'orient' | 'refX' | 'refY'>
  mask: Svg<Box | 'maskContentUnits' | 'maskUnits'>
  math: MathTag<{ display: 'block' | 'inline'; xmlns: string }>
  merror: MathTag<unknown>
  metadata: SvgAttributes
  mfrac: MathTag<{ linethickness: string }>
  mi: MathTag<{ mathvariant: 'normal' }>
  mmultiscripts: MathTag<unknown>
  mn: MathTag<unknown>
  mo: MathTag<Operator>
  mover: MathTag<{ accent: Flag; accentunder: Flag }>
  mpadded: MathTag<Record<'depth' | 'height' | 'lspace' | 'voffset' | 'width', string>>
  mpath: Linked<never>
  mphantom: MathTag<unknown>
  mprescripts: MathTag<unknown>
  mroot: MathTag<unknown>
  mrow: MathTag<unknown>
  ms: MathTag<unknown>
  mspace: MathTag<Record<'depth' | 'height' | 'lspace' | 'voffset' | 'width', string>>
  msqrt: MathTag<unknown>
  mstyle: MathTag<unknown>
  msub: MathTag<unknown>
  msubsup: MathTag<unknown>
  msup: MathTag<unknown>
  mtable: MathTag<unknown>
  mtd: MathTag<{ columnspan: number | string; rowspan: number | string }>
  mtext: MathTag<unknown>
  mtr: MathTag<unknown>
  munder: MathTag<{ accent: Flag; accentunder: Flag }>
  munderover: MathTag<{ accent: Flag; accentunder: Flag }>
  path: Svg<'d' | 'pathLength'>
  pattern: Linked<Box | Viewport | 'patternContentUnits' | 'patternTransform' | 'patternUnits'>
  polygon: Svg<'points' | 'pathLength'>
  polyline: Svg<'points' | 'pathLength'>
  radialGradient: Linked<Gradient | 'cx' | 'cy' | 'r' | 'fx' | 'fy' | 'fr'>
  rect: Svg<Box | 'rx' | 'ry' | 'pathLength'>
  semantics: MathTag<unknown>
  set: Linked<Timing | 'attributeName' | 'to'>
  stop: Svg<'offset'>
  svg: Svg<Box | Viewport | 'version' | 'xmlns' | 'xmlns:xlink'>
  switch: SvgAttributes
  symbol: Svg<Box | Viewport | 'refX' | 'refY'>
  text: Svg<'x' | 'y' | 'dx' | 'dy' | 'rotate' | 'textLength' | 'lengthAdjust'>
  textPath: Linked<'lengthAdjust' | 'method' | 'path' | 'side' | 'spacing' | 'startOffset' | 'textLength'>
  tspan: Svg<'x' | 'y' | 'dx' | 'dy' | 'rotate' | 'textLength' | 'lengthAdjust'>
  use: Linked<Box>
  view: Svg<Viewport>
}

interface SvgAttributes extends GlobalAttributes, Optional<Presentation> {}

type Svg<Name extends string> = SvgAttributes & Optional<Record<Name, string | number>>

type Linked<Name extends string> = Svg<Name> & Optional<{ href: UrlValue; 'xlink:href': UrlValue }>

type Filter<Name extends string> = Svg<Box | 'in' | 'result' | Name>

type Box = 'x' | 'y' | 'width' | 'height'

type Viewport = 'viewBox' | 'preserveAspectRatio'

type Gradient = 'gradientTransform' | 'gradientUnits' | 'spreadMethod'

type Timing = 'begin' | 'dur' | 'end' | 'max' | 'min' | 'repeatCount' | 'repeatDur' | 'restart'

type Animation = Timing | Progress | 'accumulate' | 'additive' | 'attributeName'

type Progress = 'by' | 'calcMode' | 'from' | 'keySplines' | 'keyTimes' | 'to' | 'values'

type Kernel = 'kernelMatrix' | 'kernelUnitLength' | 'order'

type Transfer = 'amplitude' | 'exponent' | 'intercept' | 'offset' | 'slope' | 'tableValues' | 'type'

type MathTag<Own> = Tag<Own & { displaystyle: Flag; scriptlevel: number | string }>

/** MathML has no boolean attributes, so the value must be written as text. */
type Flag = 'true' | 'false'

interface Operator {
  fence: Flag
  form: 'prefix' | 'infix' | 'postfix'
  largeop: Flag
  lspace: string
  maxsize: string
  minsize: string
  movablelimits: Flag
  rspace: string
  separator: Flag
  stretchy: Flag
  symmetric: Flag
}
