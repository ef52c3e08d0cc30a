import type { GlobalAttributes, Numeric, Optional, Suggest, UrlValue, VoidAttributes } from '../attribute-types.ts'
import type { Code, Raw } from '../node.ts'

/** The HTML elements, except for form elements. SVG also uses `a`, `script`, `style` and `title`. */
export interface HtmlElements {
  a: Tag<Hyperlink & { hreflang: string; type: string; 'xlink:href': UrlValue }>
  abbr: GlobalAttributes
  address: GlobalAttributes
  area: VoidTag<Hyperlink & { alt: string; coords: string; shape: 'rect' | 'circle' | 'poly' | 'default' }>
  article: GlobalAttributes
  aside: GlobalAttributes
  audio: Tag<Media>
  b: GlobalAttributes
  base: VoidTag<{ href: UrlValue; target: BrowsingTarget }>
  bdi: GlobalAttributes
  bdo: GlobalAttributes
  blockquote: Tag<{ cite: UrlValue }>
  body: GlobalAttributes
  br: VoidAttributes
  canvas: Tag<Size>
  caption: GlobalAttributes
  cite: GlobalAttributes
  code: GlobalAttributes
  col: VoidTag<{ span: Numeric }>
  colgroup: Tag<{ span: Numeric }>
  data: Tag<{ value: string | number | bigint }>
  dd: GlobalAttributes
  del: Tag<{ cite: UrlValue; datetime: string | Date }>
  details: Tag<{ name: string; open: boolean }>
  dfn: GlobalAttributes
  dialog: Tag<{ closedby: 'any' | 'closerequest' | 'none'; open: boolean }>
  div: GlobalAttributes
  dl: GlobalAttributes
  dt: GlobalAttributes
  em: GlobalAttributes
  embed: VoidTag<Size & { src: UrlValue; type: string }>
  figcaption: GlobalAttributes
  figure: GlobalAttributes
  footer: GlobalAttributes
  h1: GlobalAttributes
  h2: GlobalAttributes
  h3: GlobalAttributes
  h4: GlobalAttributes
  h5: GlobalAttributes
  h6: GlobalAttributes
  head: GlobalAttributes
  header: GlobalAttributes
  hgroup: GlobalAttributes
  hr: VoidAttributes
  html: Tag<{ xmlns: string }>
  i: GlobalAttributes
  iframe: Tag<Frame>
  img: VoidTag<Image>
  ins: Tag<{ cite: UrlValue; datetime: string | Date }>
  kbd: GlobalAttributes
  li: Tag<{ value: Numeric }>
  link: VoidTag<Link>
  main: GlobalAttributes
  map: Tag<{ name: string }>
  mark: GlobalAttributes
  menu: GlobalAttributes
  meta: VoidTag<Meta>
  nav: GlobalAttributes
  noscript: GlobalAttributes
  object: Tag<Size & { data: UrlValue; form: string; name: string; type: string }>
  ol: Tag<{ reversed: boolean; start: Numeric; type: '1' | 'a' | 'A' | 'i' | 'I' }>
  p: GlobalAttributes
  picture: GlobalAttributes
  pre: GlobalAttributes
  q: Tag<{ cite: UrlValue }>
  rp: GlobalAttributes
  rt: GlobalAttributes
  ruby: GlobalAttributes
  s: GlobalAttributes
  samp: GlobalAttributes
  script: CodeTag<Script>
  search: GlobalAttributes
  section: GlobalAttributes
  slot: Tag<{ name: string }>
  small: GlobalAttributes
  source: VoidTag<Size & { media: string; sizes: string; src: UrlValue; srcset: string; type: string }>
  span: GlobalAttributes
  strong: GlobalAttributes
  style: CodeTag<{ blocking: 'render'; media: string }>
  sub: GlobalAttributes
  summary: GlobalAttributes
  sup: GlobalAttributes
  table: GlobalAttributes
  tbody: GlobalAttributes
  td: Tag<Cell>
  template: Tag<Template>
  tfoot: GlobalAttributes
  th: Tag<Cell & { abbr: string; scope: 'row' | 'col' | 'rowgroup' | 'colgroup' }>
  thead: GlobalAttributes
  time: Tag<{ datetime: string | Date }>
  title: GlobalAttributes
  tr: GlobalAttributes
  track: VoidTag<Track>
  u: GlobalAttributes
  ul: GlobalAttributes
  var: GlobalAttributes
  video: Tag<Media & Size & { disablepictureinpicture: boolean; playsinline: boolean; poster: UrlValue }>
  wbr: VoidAttributes
}

export type Tag<Own> = GlobalAttributes & Optional<Own>

type VoidTag<Own> = VoidAttributes & Optional<Own>

type CodeTag<Own> = CodeAttributes & Optional<Own>

interface CodeAttributes extends GlobalAttributes {
  children?: CodeText
}

export type BrowsingTarget = Suggest<'_self' | '_blank' | '_parent' | '_top'>

export type CrossOrigin = boolean | '' | 'anonymous' | 'use-credentials'

type CodeText = string | number | boolean | null | undefined | Code | Raw | readonly CodeText[]

type ReferrerPolicy =
  | 'no-referrer'
  | 'no-referrer-when-downgrade'
  | 'origin'
  | 'origin-when-cross-origin'
  | 'same-origin'
  | 'strict-origin'
  | 'strict-origin-when-cross-origin'
  | 'unsafe-url'

interface Size {
  height: Numeric
  width: Numeric
}

interface Fetched {
  crossorigin: CrossOrigin
  fetchpriority: 'high' | 'low' | 'auto'
  referrerpolicy: ReferrerPolicy
}

interface Hyperlink {
  download: boolean | string
  href: UrlValue
  ping: string
  referrerpolicy: ReferrerPolicy
  rel: Suggest<'noopener' | 'noreferrer' | 'nofollow' | 'external' | 'me' | 'next' | 'prev' | 'ugc'>
  target: BrowsingTarget
}

interface Media {
  autoplay: boolean
  controls: boolean
  controlslist: string
  crossorigin: CrossOrigin
  disableremoteplayback: boolean
  loop: boolean
  muted: boolean
  preload: 'none' | 'metadata' | 'auto'
  src: UrlValue
}

interface Frame extends Size {
  allow: string
  allowfullscreen: boolean
  loading: 'eager' | 'lazy'
  name: string
  referrerpolicy: ReferrerPolicy
  sandbox: boolean | string
  src: UrlValue
  srcdoc: string | Raw
}

interface Image extends Size, Fetched {
  alt: string
  decoding: 'sync' | 'async' | 'auto'
  ismap: boolean
  loading: 'eager' | 'lazy'
  sizes: string
  src: UrlValue
  srcset: string
  usemap: string
}

interface Link extends Fetched {
  as: Suggest<'fetch' | 'font' | 'image' | 'script' | 'style' | 'track'>
  blocking: 'render'
  color: string
  disabled: boolean
  href: UrlValue
  hreflang: string
  imagesizes: string
  imagesrcset: string
  integrity: string
  media: string
  rel: Suggest<
    'stylesheet' | 'icon' | 'canonical' | 'alternate' | 'manifest' | 'preload' | 'modulepreload' | 'preconnect'
  >
  sizes: string
  type: string
}

interface Meta {
  charset: 'utf-8' | 'UTF-8'
  content: string | number
  'http-equiv': string
  media: string
  name: Suggest<'description' | 'viewport' | 'robots' | 'theme-color' | 'color-scheme' | 'author' | 'referrer'>
  property: string
}

interface Script extends Fetched {
  async: boolean
  blocking: 'render'
  defer: boolean
  integrity: string
  nomodule: boolean
  src: UrlValue
  type: Suggest<'module' | 'importmap' | 'speculationrules' | 'application/json' | 'application/ld+json'>
}

interface Cell {
  colspan: Numeric
  headers: string
  rowspan: Numeric
}

interface Template {
  shadowrootclonable: boolean
  shadowrootdelegatesfocus: boolean
  shadowrootmode: 'open' | 'closed'
  shadowrootserializable: boolean
}

interface Track {
  default: boolean
  kind: 'subtitles' | 'captions' | 'descriptions' | 'chapters' | 'metadata'
  label: string
  src: UrlValue
  srclang: string
}
