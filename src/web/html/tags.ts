import type { Elements } from './attribute-types.ts'
import { type Child, Markup } from './node.ts'

export type { AttributesOf } from './attribute-types.ts'
export { element } from './element.ts'

type Tag<Name extends keyof Elements> = (...children: Child[]) => Markup<Elements[Name]>

type VoidTag<Name extends keyof Elements> = () => Markup<Elements[Name]>

function defineTag<Name extends keyof Elements>(name: Name): Tag<Name> {
  return (...children) => new Markup(name, { children: children.length > 1 ? children : children[0] })
}

/** Creates `<html>` without JSX. It is not a template tag. */
export const html: Tag<'html'> = (...children) => {
  // Other libraries export a tagged template named `html`. If it were used so here, its HTML would be shown as text.
  if (Array.isArray(children[0]) && 'raw' in children[0]) {
    throw new TypeError('html is the <html> element, not a template. Write JSX or div(...), or use raw().')
  }
  return new Markup('html', { children })
}

// Five elements have no function here, and need element(). `var` is a keyword, and `link` creates links to pages.
// `data`, `map` and `object` are rare elements but common variable names, which an editor would offer to import.

/** Creates `<a>` without JSX. */
export const a: Tag<'a'> = defineTag('a')
/** Creates `<abbr>` without JSX. */
export const abbr: Tag<'abbr'> = defineTag('abbr')
/** Creates `<address>` without JSX. */
export const address: Tag<'address'> = defineTag('address')
/** Creates `<area>` without JSX. It has no children. */
export const area: VoidTag<'area'> = defineTag('area')
/** Creates `<article>` without JSX. */
export const article: Tag<'article'> = defineTag('article')
/** Creates `<aside>` without JSX. */
export const aside: Tag<'aside'> = defineTag('aside')
/** Creates `<audio>` without JSX. */
export const audio: Tag<'audio'> = defineTag('audio')
/** Creates `<b>` without JSX. */
export const b: Tag<'b'> = defineTag('b')
/** Creates `<base>` without JSX. It has no children. */
export const base: VoidTag<'base'> = defineTag('base')
/** Creates `<bdi>` without JSX. */
export const bdi: Tag<'bdi'> = defineTag('bdi')
/** Creates `<bdo>` without JSX. */
export const bdo: Tag<'bdo'> = defineTag('bdo')
/** Creates `<blockquote>` without JSX. */
export const blockquote: Tag<'blockquote'> = defineTag('blockquote')
/** Creates `<body>` without JSX. */
export const body: Tag<'body'> = defineTag('body')
/** Creates `<br>` without JSX. It has no children. */
export const br: VoidTag<'br'> = defineTag('br')
/** Creates `<button>` without JSX. */
export const button: Tag<'button'> = defineTag('button')
/** Creates `<canvas>` without JSX. */
export const canvas: Tag<'canvas'> = defineTag('canvas')
/** Creates `<caption>` without JSX. */
export const caption: Tag<'caption'> = defineTag('caption')
/** Creates `<cite>` without JSX. */
export const cite: Tag<'cite'> = defineTag('cite')
/** Creates `<code>` without JSX. */
export const code: Tag<'code'> = defineTag('code')
/** Creates `<col>` without JSX. It has no children. */
export const col: VoidTag<'col'> = defineTag('col')
/** Creates `<colgroup>` without JSX. */
export const colgroup: Tag<'colgroup'> = defineTag('colgroup')
/** Creates `<datalist>` without JSX. */
export const datalist: Tag<'datalist'> = defineTag('datalist')
/** Creates `<dd>` without JSX. */
export const dd: Tag<'dd'> = defineTag('dd')
/** Creates `<del>` without JSX. */
export const del: Tag<'del'> = defineTag('del')
/** Creates `<details>` without JSX. */
export const details: Tag<'details'> = defineTag('details')
/** Creates `<dfn>` without JSX. */
export const dfn: Tag<'dfn'> = defineTag('dfn')
/** Creates `<dialog>` without JSX. */
export const dialog: Tag<'dialog'> = defineTag('dialog')
/** Creates `<div>` without JSX. */
export const div: Tag<'div'> = defineTag('div')
/** Creates `<dl>` without JSX. */
export const dl: Tag<'dl'> = defineTag('dl')
/** Creates `<dt>` without JSX. */
export const dt: Tag<'dt'> = defineTag('dt')
/** Creates `<em>` without JSX. */
export const em: Tag<'em'> = defineTag('em')
/** Creates `<embed>` without JSX. It has no children. */
export const embed: VoidTag<'embed'> = defineTag('embed')
/** Creates `<fieldset>` without JSX. */
export const fieldset: Tag<'fieldset'> = defineTag('fieldset')
/** Creates `<figcaption>` without JSX. */
export const figcaption: Tag<'figcaption'> = defineTag('figcaption')
/** Creates `<figure>` without JSX. */
export const figure: Tag<'figure'> = defineTag('figure')
/** Creates `<footer>` without JSX. */
export const footer: Tag<'footer'> = defineTag('footer')
/** Creates `<form>` without JSX. */
export const form: Tag<'form'> = defineTag('form')
/** Creates `<h1>` without JSX. */
export const h1: Tag<'h1'> = defineTag('h1')
/** Creates `<h2>` without JSX. */
export const h2: Tag<'h2'> = defineTag('h2')
/** Creates `<h3>` without JSX. */
export const h3: Tag<'h3'> = defineTag('h3')
/** Creates `<h4>` without JSX. */
export const h4: Tag<'h4'> = defineTag('h4')
/** Creates `<h5>` without JSX. */
export const h5: Tag<'h5'> = defineTag('h5')
/** Creates `<h6>` without JSX. */
export const h6: Tag<'h6'> = defineTag('h6')
/** Creates `<head>` without JSX. */
export const head: Tag<'head'> = defineTag('head')
/** Creates `<header>` without JSX. */
export const header: Tag<'header'> = defineTag('header')
/** Creates `<hgroup>` without JSX. */
export const hgroup: Tag<'hgroup'> = defineTag('hgroup')
/** Creates `<hr>` without JSX. It has no children. */
export const hr: VoidTag<'hr'> = defineTag('hr')
/** Creates `<i>` without JSX. */
export const i: Tag<'i'> = defineTag('i')
/** Creates `<iframe>` without JSX. */
export const iframe: Tag<'iframe'> = defineTag('iframe')
/** Creates `<img>` without JSX. It has no children. */
export const img: VoidTag<'img'> = defineTag('img')
/** Creates `<input>` without JSX. It has no children. */
export const input: VoidTag<'input'> = defineTag('input')
/** Creates `<ins>` without JSX. */
export const ins: Tag<'ins'> = defineTag('ins')
/** Creates `<kbd>` without JSX. */
export const kbd: Tag<'kbd'> = defineTag('kbd')
/** Creates `<label>` without JSX. */
export const label: Tag<'label'> = defineTag('label')
/** Creates `<legend>` without JSX. */
export const legend: Tag<'legend'> = defineTag('legend')
/** Creates `<li>` without JSX. */
export const li: Tag<'li'> = defineTag('li')
/** Creates `<main>` without JSX. */
export const main: Tag<'main'> = defineTag('main')
/** Creates `<mark>` without JSX. */
export const mark: Tag<'mark'> = defineTag('mark')
/** Creates `<menu>` without JSX. */
export const menu: Tag<'menu'> = defineTag('menu')
/** Creates `<meta>` without JSX. It has no children. */
export const meta: VoidTag<'meta'> = defineTag('meta')
/** Creates `<meter>` without JSX. */
export const meter: Tag<'meter'> = defineTag('meter')
/** Creates `<nav>` without JSX. */
export const nav: Tag<'nav'> = defineTag('nav')
/** Creates `<noscript>` without JSX. */
export const noscript: Tag<'noscript'> = defineTag('noscript')
/** Creates `<ol>` without JSX. */
export const ol: Tag<'ol'> = defineTag('ol')
/** Creates `<optgroup>` without JSX. */
export const optgroup: Tag<'optgroup'> = defineTag('optgroup')
/** Creates `<option>` without JSX. */
export const option: Tag<'option'> = defineTag('option')
/** Creates `<output>` without JSX. */
export const output: Tag<'output'> = defineTag('output')
/** Creates `<p>` without JSX. */
export const p: Tag<'p'> = defineTag('p')
/** Creates `<picture>` without JSX. */
export const picture: Tag<'picture'> = defineTag('picture')
/** Creates `<pre>` without JSX. */
export const pre: Tag<'pre'> = defineTag('pre')
/** Creates `<progress>` without JSX. */
export const progress: Tag<'progress'> = defineTag('progress')
/** Creates `<q>` without JSX. */
export const q: Tag<'q'> = defineTag('q')
/** Creates `<rp>` without JSX. */
export const rp: Tag<'rp'> = defineTag('rp')
/** Creates `<rt>` without JSX. */
export const rt: Tag<'rt'> = defineTag('rt')
/** Creates `<ruby>` without JSX. */
export const ruby: Tag<'ruby'> = defineTag('ruby')
/** Creates `<s>` without JSX. */
export const s: Tag<'s'> = defineTag('s')
/** Creates `<samp>` without JSX. */
export const samp: Tag<'samp'> = defineTag('samp')
/** Creates `<script>` without JSX. */
export const script: Tag<'script'> = defineTag('script')
/** Creates `<search>` without JSX. */
export const search: Tag<'search'> = defineTag('search')
/** Creates `<section>` without JSX. */
export const section: Tag<'section'> = defineTag('section')
/** Creates `<select>` without JSX. */
export const select: Tag<'select'> = defineTag('select')
/** Creates `<selectedcontent>` without JSX. */
export const selectedcontent: Tag<'selectedcontent'> = defineTag('selectedcontent')
/** Creates `<slot>` without JSX. */
export const slot: Tag<'slot'> = defineTag('slot')
/** Creates `<small>` without JSX. */
export const small: Tag<'small'> = defineTag('small')
/** Creates `<source>` without JSX. It has no children. */
export const source: VoidTag<'source'> = defineTag('source')
/** Creates `<span>` without JSX. */
export const span: Tag<'span'> = defineTag('span')
/** Creates `<strong>` without JSX. */
export const strong: Tag<'strong'> = defineTag('strong')
/** Creates `<style>` without JSX. */
export const style: Tag<'style'> = defineTag('style')
/** Creates `<sub>` without JSX. */
export const sub: Tag<'sub'> = defineTag('sub')
/** Creates `<summary>` without JSX. */
export const summary: Tag<'summary'> = defineTag('summary')
/** Creates `<sup>` without JSX. */
export const sup: Tag<'sup'> = defineTag('sup')
/** Creates `<table>` without JSX. */
export const table: Tag<'table'> = defineTag('table')
/** Creates `<tbody>` without JSX. */
export const tbody: Tag<'tbody'> = defineTag('tbody')
/** Creates `<td>` without JSX. */
export const td: Tag<'td'> = defineTag('td')
/** Creates `<template>` without JSX. */
export const template: Tag<'template'> = defineTag('template')
/** Creates `<textarea>` without JSX. */
export const textarea: Tag<'textarea'> = defineTag('textarea')
/** Creates `<tfoot>` without JSX. */
export const tfoot: Tag<'tfoot'> = defineTag('tfoot')
/** Creates `<th>` without JSX. */
export const th: Tag<'th'> = defineTag('th')
/** Creates `<thead>` without JSX. */
export const thead: Tag<'thead'> = defineTag('thead')
/** Creates `<time>` without JSX. */
export const time: Tag<'time'> = defineTag('time')
/** Creates `<title>` without JSX. */
export const title: Tag<'title'> = defineTag('title')
/** Creates `<tr>` without JSX. */
export const tr: Tag<'tr'> = defineTag('tr')
/** Creates `<track>` without JSX. It has no children. */
export const track: VoidTag<'track'> = defineTag('track')
/** Creates `<u>` without JSX. */
export const u: Tag<'u'> = defineTag('u')
/** Creates `<ul>` without JSX. */
export const ul: Tag<'ul'> = defineTag('ul')
/** Creates `<video>` without JSX. */
export const video: Tag<'video'> = defineTag('video')
/** Creates `<wbr>` without JSX. It has no children. */
export const wbr: VoidTag<'wbr'> = defineTag('wbr')

/** Creates `<svg>` without JSX. */
export const svg: Tag<'svg'> = defineTag('svg')
/** Creates SVG's `<circle>` without JSX. */
export const circle: Tag<'circle'> = defineTag('circle')
/** Creates SVG's `<defs>` without JSX. */
export const defs: Tag<'defs'> = defineTag('defs')
/** Creates SVG's `<ellipse>` without JSX. */
export const ellipse: Tag<'ellipse'> = defineTag('ellipse')
/** Creates SVG's `<g>` without JSX. */
export const g: Tag<'g'> = defineTag('g')
/** Creates SVG's `<line>` without JSX. */
export const line: Tag<'line'> = defineTag('line')
/** Creates SVG's `<path>` without JSX. */
export const path: Tag<'path'> = defineTag('path')
/** Creates SVG's `<polygon>` without JSX. */
export const polygon: Tag<'polygon'> = defineTag('polygon')
/** Creates SVG's `<polyline>` without JSX. */
export const polyline: Tag<'polyline'> = defineTag('polyline')
/** Creates SVG's `<rect>` without JSX. */
export const rect: Tag<'rect'> = defineTag('rect')
/** Creates SVG's `<text>` without JSX. */
export const text: Tag<'text'> = defineTag('text')
/** Creates SVG's `<tspan>` without JSX. */
export const tspan: Tag<'tspan'> = defineTag('tspan')
/** Creates SVG's `<use>` without JSX. */
export const use: Tag<'use'> = defineTag('use')
