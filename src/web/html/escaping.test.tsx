import fc from 'fast-check'
import { js, x } from 'kingpost/alpine'
import { element, raw, render } from 'kingpost/html'
import { parseFragment } from 'parse5'
import { describe, expect, test } from 'vitest'
import { anyText, holdsFor, parsed, simplify } from '../../../test/support/html.ts'

const someText = anyText.filter((text) => text !== '')
const evaluate = (code) => new Function(`return ${code}`)()
const blocked = 'about:invalid#blocked'

describe('any text parses back as that text', () => {
  test.each(['p', 'title', 'textarea', 'pre', 'option', 'template', 'my-tag'])('inside <%s>', (tag) =>
    holdsFor(someText, async (text) => {
      expect(await parsed([element(tag, {}, text), <hr />])).toEqual([
        [tag, {}, text],
        ['hr', {}],
      ])
    }),
  )

  test('when it is split over children, some of them async', () =>
    holdsFor(fc.tuple(anyText, someText), async ([one, other]) => {
      expect(await parsed(<pre>{[one, Promise.resolve(other)]}</pre>)).toEqual([['pre', {}, one + other]])
    }))

  test('as the value of a textarea', () =>
    holdsFor(someText, async (text) => {
      expect(await parsed(<textarea value={text} />)).toEqual([['textarea', {}, text]])
    }))

  test.each(['title', 'class', 'content', 'value', 'style', 'data-a', 'aria-label', 'x-data', 'x-bind:class'])(
    'in the attribute %s',
    (name) =>
      holdsFor(someText, async (text) => {
        const attributes = { [name]: text }
        expect(await parsed([<meta {...attributes} />, <p {...attributes} />])).toEqual([
          ['meta', attributes],
          ['p', attributes],
        ])
      }),
  )

  test.each(['text', 'title', 'style', 'script'])('inside <%s> in SVG', (tag) =>
    holdsFor(someText, async (text) => {
      expect(await parsed(<svg>{element(tag, {}, text)}</svg>)).toEqual([['svg', {}, [tag, {}, text]]])
    }),
  )

  test('in srcdoc, as the text of the frame', () =>
    holdsFor(someText, async (text) => {
      const [[, { srcdoc }]] = await parsed(<iframe srcdoc={text} />)
      expect(parseFragment(srcdoc).childNodes.map(simplify)).toEqual([text])
    }))

  test('in x-data', () =>
    holdsFor(anyText, async (text) => {
      const [[, attributes]] = await parsed(<p {...x.data({ text })} />)
      expect(evaluate(attributes['x-data'])).toEqual({ text })
    }))

  test.each([
    ['JSON', (text) => <script type="application/ld+json">{JSON.stringify(text)}</script>, JSON.parse],
    ['JSON from js', (text) => <script type="application/json">{js`${text}`}</script>, JSON.parse],
    ['a value in js', (text) => <script>{js`${text}`}</script>, evaluate],
    ['a string in code', (text) => <script>{JSON.stringify(text)}</script>, evaluate],
  ])('in a script, as %s', (_, script, read) =>
    holdsFor(anyText, async (text) => {
      const [[, , code], ...rest] = await parsed([script(text), <hr />])
      expect([read(code), rest]).toEqual([text, [['hr', {}]]])
    }),
  )
})

describe('scripts and styles', () => {
  test('no text ends a <style>, or an element around it', () =>
    holdsFor(someText, async (text) => {
      expect(
        await parsed([
          <style>{text}</style>,
          <noscript>
            <style>{text}</style>
          </noscript>,
        ]),
      ).toEqual([
        ['style', {}, expect.any(String)],
        ['noscript', {}, expect.any(String)],
      ])
    }))

  test('ordinary code is left as it is', async () => {
    const [code, css] = ['for (;i<scripts.length && a > "&";);', 'a > b { content: "&" } @media (width < 9px) {}']
    expect(await render([<script>{code}</script>, <style>{css}</style>])).toBe(
      `<script>${code}</script><style>${css}</style>`,
    )
    expect(await render(<style>{'@media (9px<width) {}'}</style>)).toContain('(9px< width)')
  })

  test('HTML inside SVG is escaped as HTML again', async () => {
    const markup = (
      <svg>
        <foreignObject>
          <style>{'a > b {}'}</style>
        </foreignObject>
      </svg>
    )
    expect(await parsed(markup)).toEqual([['svg', {}, ['foreignObject', {}, ['style', {}, 'a > b {}']]]])
  })

  test('a value among the text of a script is refused', async () => {
    await expect(render(<script>const name = '{'Ada'}'</script>)).rejects.toThrow('would run as code')
  })

  test('a style object takes both spellings, and leaves out what is empty', async () => {
    const style = { fontSize: '1rem', 'z-index': 0, '--myColor': 'rgb(0 0 0)', WebkitLineClamp: 2, top: undefined }
    expect(await render([<p style={style} />, <p style={{ top: false }} />])).toBe(
      '<p style="font-size:1rem;z-index:0;--myColor:rgb(0 0 0);-webkit-line-clamp:2"></p><p></p>',
    )
    await expect(render(<p style={{ 'top:0;left': 0 }} />)).rejects.toThrow('not the name of a CSS property')
  })
})

describe('URLs', () => {
  const schemes = ['http:', 'https:', 'mailto:', 'tel:', 'sms:']
  const parts = [...' \t\n\r\x01\u00a0:/\\#?a', 'java', 'script:', 'JavaScript:', 'data:', 'vbscript:', 'tel:', '&#58;']

  test('pass exactly when a browser reads them as relative or as a listed scheme', () =>
    holdsFor(fc.array(fc.constantFrom(...parts), { maxLength: 4 }), async (chosen) => {
      const url = chosen.join('')
      fc.pre(URL.canParse(url, 'https://a.example'))
      const [[, { href }]] = await parsed(<a href={url} />)
      expect(href).toBe(schemes.includes(new URL(url, 'https://a.example').protocol) ? url : blocked)
    }))

  test.each([
    ['a', 'HREF'],
    ['a', 'xlink:href'],
    ['iframe', 'src'],
    ['form', 'action'],
    ['button', 'formaction'],
    ['object', 'data'],
    ['set', 'to'],
    ['p', 'hx-get'],
    ['p', 'data-hx-post'],
    ['p', 'hx-action:inherited'],
  ])('are checked in <%s %s>', async (tag, name) => {
    for (const url of [' java\nscript:go()', new URL('javascript:go()'), 'js:go()', 'data:text/html,a']) {
      expect(await render(element(tag, { [name]: url }))).toContain(`${name}="${blocked}"`)
    }
  })

  test('may be pictures, and SVG only where it cannot run', async () => {
    const [png, svg] = ['data:image/png;base64,AA', 'data:image/svg+xml,a']
    const nodes = await parsed([<a href={png} />, <img src={svg} />, <a href={svg} />, <iframe src={svg} />])
    expect(nodes.map(([, { href, src }]) => href ?? src)).toEqual([png, svg, blocked, blocked])
  })

  test('are not looked for in the data of a custom element, or in raw()', async () => {
    expect(await render([<my-chart data="a:1" />, <a href={raw('app://"x"')} />])).toBe(
      '<my-chart data="a:1"></my-chart><a href="app://&quot;x&quot;"></a>',
    )
  })
})

describe('attributes that run code', () => {
  test('an event attribute takes js, but no string', async () => {
    await expect(render(<p {...{ onClick: 'go()' }} />)).rejects.toThrow('Use x-on:click')
    expect(await render(<p {...{ onclick: js`go(${1})` }} />)).toBe('<p onclick="go(1)"></p>')
  })

  test("htmx's prefix for code counts in js, but not in a string", async () => {
    expect(await render(<p hx-confirm="js:go()" hx-vals={js`js:{ a: ${1} }`} />)).toBe(
      '<p hx-confirm=" js:go()" hx-vals="js:{ a: 1 }"></p>',
    )
  })
})

describe('names', () => {
  const names = fc.oneof(
    anyText,
    anyText.map((text) => `x-${text.slice(0, 2)}`),
  )
  const parseUnlessRejected = (markup) =>
    parsed(markup).catch((error) => void expect(error.message).toMatch(/valid (tag|attribute) name/))

  test('a tag is one element, or refused', () =>
    holdsFor(names, async (name) => {
      const nodes = await parseUnlessRejected(element(name, {}, 'a'))
      if (nodes) expect(nodes).toEqual([[name.toLowerCase(), {}, 'a']])
    }))

  test('an attribute is one attribute, or refused', () =>
    holdsFor(names, async (name) => {
      const nodes = await parseUnlessRejected(<p {...{ [name]: 'a' }} />)
      if (nodes) expect(nodes).toEqual([['p', { [name.toLowerCase()]: 'a' }]])
    }))

  test('data cannot pass for markup, raw() or a directive', async () => {
    for (const json of ['{"tag":"script","props":{}}', '{"text":"<b>","isRaw":true}']) {
      await expect(render(<p>{JSON.parse(json)}</p>)).rejects.toThrow('cannot be a child')
    }
    await expect(render(<p {...JSON.parse('{"~call":{"~apply":"a"}}')} />)).rejects.toThrow('not a valid attribute')
  })
})
