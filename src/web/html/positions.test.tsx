import fc from 'fast-check'
import * as html from 'kingpost/html'
import { parse, parseFragment } from 'parse5'
import { expect, test } from 'vitest'
import { anyText, holdsFor, parsed, simplify } from '../../../test/support/html.ts'

const { element, render } = html
const someText = anyText.filter((text) => text !== '')

/** The parents without which a parser drops or moves a tag. */
const parents = { td: ['table', 'tbody', 'tr'], th: ['table', 'tbody', 'tr'], caption: ['table'], option: ['select'] }

/** HTML gives these no text. Scripts and styles hold code, and have their own tests. */
const textless = new Set(
  `area base br col embed hr img input link meta source track wbr iframe
  html head body table thead tbody tfoot tr colgroup script style`.split(/\s+/),
)

const tags = Object.entries(html).flatMap(([name, make]) =>
  /^[a-z][a-z\d]*$/.test(name) && getTagName(make) === name ? name : [],
)

function getTagName(make) {
  try {
    return make().tag
  } catch {
    return undefined
  }
}

const inside = (path, child) => path.reduceRight((inner, tag) => element(tag, {}, inner), child)
const buildTree = (path, child) => path.reduceRight((inner, tag) => [tag, {}, inner], child)

test('any text parses back from every element that holds text', async () => {
  const paths = tags.filter((tag) => !textless.has(tag)).map((tag) => [...(parents[tag] ?? []), tag])
  expect(paths.length).toBeGreaterThan(80)

  await fc.assert(
    fc.asyncProperty(someText, async (text) => {
      // A <noscript> is shown only where scripts are off.
      const { childNodes } = parseFragment(await render(paths.map((path) => inside(path, text))), {
        scriptingEnabled: false,
      })
      expect(childNodes.map(simplify)).toEqual(paths.map((path) => buildTree(path, text)))
    }),
    { seed: 5, numRuns: 30, examples: [['\n<b>&amp;\r']] },
  )
})

test.each([
  'math mi',
  'math mtext b',
  'math annotation',
  'svg desc',
  'svg foreignObject p',
  'svg foreignObject pre',
  'svg foreignObject textarea',
  'svg foreignObject title',
  'svg foreignObject svg style',
  'template pre',
  'pre code',
])('any text parses back from inside %s', (place) =>
  holdsFor(someText, async (text) => {
    const path = place.split(' ')
    expect(await parsed([inside(path, text), text])).toEqual([buildTree(path, text), text])
  }),
)

test('any text parses back from the title, the attributes and the body of a whole document', () =>
  holdsFor(someText, async (text) => {
    const markup = html.html(html.head(html.title(text)), html.body(text).with({ title: text })).with({ lang: text })
    const [, attributes, [, , ...head], body] = simplify(parse(await render(markup)).childNodes.at(-1))

    expect(attributes).toEqual({ lang: text })
    expect(head).toContainEqual(['title', {}, text])
    expect(body).toEqual(['body', { title: text }, text])
  }))
