import { setTimeout as sleep } from 'node:timers/promises'
import { js, x } from 'kingpost/alpine'
import * as tags from 'kingpost/html'
import { a, div, element, h1, html, img, input, p, raw, render } from 'kingpost/html'
import { describe, expect, test, vi } from 'vitest'
import { Rendering } from './rendering.ts'
import { writeTree } from './writer.ts'

async function gather(markup, context?) {
  const rendering = new Rendering({ context, collectsHead: false })
  const text = await writeTree(markup, rendering)
  return { text, classes: [...rendering.classes.keys()], scripts: [...rendering.scripts] }
}

test.each([
  [<input value={0} />, '<input value="0">'],
  [<input value="" />, '<input value="">'],
  [<input value={false} disabled={false} required title={null} id={undefined} />, '<input value="false" required>'],
  [<textarea value={0} />, '<textarea>0</textarea>'],
  [<textarea value={null}>a</textarea>, '<textarea>a</textarea>'],
  [
    <p aria-hidden={false} draggable spellcheck={false} />,
    '<p aria-hidden="false" draggable="true" spellcheck="false"></p>',
  ],
  [
    <p hx-boost={false} hx-confirm={false} hx-swap-oob hx-preserve />,
    '<p hx-boost="false" hx-swap-oob="true" hx-preserve></p>',
  ],
  [<time datetime={new Date(0)} data-id={1n} />, '<time datetime="1970-01-01T00:00:00.000Z" data-id="1"></time>'],
  [<p class={['a', false, [{ b: 1, c: 0 }], 0]} />, '<p class="a b"></p>'],
  [[<p class="" />, <p class={[]} />], '<p></p><p></p>'],
  [[<p class="a" />, <b class="a" />, <p class="a" />], '<p class="a"></p><b class="a"></b><p class="a"></p>'],
  [<p>{[0, '', false, true, null, undefined, 1n, new Set(['a'])]}</p>, '<p>01a</p>'],
  [
    <>
      {raw('<b>')}
      <br>{null}</br>
    </>,
    '<b><br>',
  ],
  [<html lang="en" />, '<!doctype html><html lang="en"></html>'],
])('values are written or left out: %#', async (markup, expected) => {
  expect(await render(markup)).toBe(expected)
})

test('a component gets a prop named key', async () => {
  const Shortcut = ({ key }) => <kbd>{key}</kbd>
  expect(await render(<Shortcut key="k" />)).toBe('<kbd>k</kbd>')
})

test('a list of 50,000 rows keeps its order, whether or not they are async', async () => {
  const numbers = Array.from({ length: 50_000 }, (_, index) => index)
  const expected = `<ul>${numbers.map((number) => `<li>${number}</li>`).join('')}</ul>`

  for (const Row of [({ number }) => <li>{number}</li>, async ({ number }) => <li>{number}</li>]) {
    expect(
      (await render(
        <ul>
          {numbers.map((number) => (
            <Row number={number} />
          ))}
        </ul>,
      )) === expected,
    ).toBe(true)
  }
})

test('the classes and scripts in use are noted, and only those', async () => {
  expect(
    await gather([<p class="a" />, <p id="p" class={{ b: true, c: false }} />, raw('<i class="d">')]),
  ).toMatchObject({
    classes: ['a', 'b', 'd'],
    scripts: [],
  })

  const { classes, scripts } = await gather(<p x-bind:class={js`{ e: on, 'f g': on, [${'ease-in w-1/2'}]: on }`} />)
  expect([classes, scripts]).toEqual([expect.arrayContaining(['e', 'f g', 'ease-in w-1/2']), ['alpine']])
})

describe('async components', () => {
  test('run side by side, and are written in order', async () => {
    let open = (_: string) => {}
    const opened = new Promise((resolve) => {
      open = resolve
    })
    const Waiter = async () => <b>{await opened}</b>
    const Opener = async () => {
      await sleep(1)
      open('first')
      return 'second'
    }
    expect(
      await render(
        <p>
          (<Waiter />, <Opener />)
        </p>,
      ),
    ).toBe('<p>(<b>first</b>, second)</p>')
  })

  test('share neither context nor classes between two renderings at once', async () => {
    const Name = (_, ctx) => <b class={ctx.name}>{ctx.name}</b>
    const Slow = (_, ctx) => sleep(ctx.wait).then(() => <Name />)
    const page = (
      <p>
        <Slow />
      </p>
    )

    expect(
      await Promise.all([gather(page, { name: 'a', wait: 20 }), gather(page, { name: 'b', wait: 1 })]),
    ).toMatchObject([
      { text: '<p><b class="a">a</b></p>', classes: ['a'] },
      { text: '<p><b class="b">b</b></p>', classes: ['b'] },
    ])
  })

  test('know that they are inside SVG, while their neighbours are not', async () => {
    const Style = async () => <style>{'a>b{}'}</style>
    expect(
      await render([
        <svg>
          <Style />
        </svg>,
        <Style />,
      ]),
    ).toBe('<svg><style>a&gt;b{}</style></svg><style>a>b{}</style>')
  })

  test('fail the rendering with the first error, and leave no rejection unhandled', async ({ onTestFinished }) => {
    const unhandled = vi.fn()
    process.on('unhandledRejection', unhandled)
    onTestFinished(() => void process.off('unhandledRejection', unhandled))

    const Rejects = ({ after }) => sleep(after).then(() => Promise.reject(new Error(`after ${after}`)))
    const Throws = () => {
      throw new Error('at once')
    }
    await expect(
      render([
        <Rejects after={20} />,
        <pre>
          <Rejects after={1} />
        </pre>,
      ]),
    ).rejects.toThrow('after 1')
    await expect(
      render([
        <Rejects after={1} />,
        <pre>
          <Rejects after={1} />
          <Throws />
        </pre>,
      ]),
    ).rejects.toThrow('at once')
    await sleep(40)
    expect(unhandled).not.toHaveBeenCalled()
  })
})

test.each([
  [<p>{function Card() {}}</p>, 'The function Card cannot be a child. Call it, or write it as <Card />.'],
  [<p>{new Date()}</p>, 'Format it first'],
  [<p>{{ id: 1, name: 'a' }}</p>, 'An object with the keys id, name'],
  [<p>{(async function* () {})()}</p>, 'live()'],
  [p(x.cloak()), 'pass them to .with()'],
  [<img>a</img>, '<img> cannot have children'],
  [<p className="a" />, 'Use class'],
  [<p title={{}} />, 'The attribute title of <p> is an object'],
  [<p x-init={() => {}} />, 'A function cannot run in the browser'],
  [<time datetime={new Date('never')} />, 'datetime of <time> is an invalid Date'],
  [
    <script>
      <b />
    </script>,
    'can hold only text',
  ],
  [element(undefined), 'undefined is neither a valid tag name nor a component'],
  [element('plaintext'), 'neither a valid tag name'],
])('a mistake is named: %#', async (markup, message) => {
  await expect(render(markup)).rejects.toThrow(message)
})

test('an inline rendering takes CSS as styles, and its errors name that option', async () => {
  const inline = (styles) => render(<p class="mine" />, { css: 'inline', styles })

  expect(await inline('@utility mine { order: 7 }')).toContain('.mine{order:7')
  await expect(inline('a { color: red')).rejects.toThrow('The CSS of the styles option does not compile')
})

describe('tag functions', () => {
  test('give what JSX gives', async () => {
    const chained = div(h1('Hi'), a('<').href('/a'), img().src('/i').alt('')).class('p-4').id('top').class({ on: true })
    const written = (
      <div class="p-4 on" id="top">
        <h1>Hi</h1>
        <a href="/a">{'<'}</a>
        <img src="/i" alt="" />
      </div>
    )
    expect(await render(chained)).toBe(await render(written))
  })

  test('each make the element of their name', () => {
    const made = Object.entries(tags).filter(([, each]) => String(each) === String(div))
    expect(made.length).toBeGreaterThan(100)
    expect(made.filter(([name, make]) => make().tag !== name)).toEqual([])
  })

  test('never change a node', async () => {
    const field = input().name('a')
    expect(await render([field.value(0), field.with({ name: 'b' }).attr('required'), field])).toBe(
      '<input name="a" value="0"><input name="b" required><input name="a">',
    )
  })

  test('leave out an attribute that is undefined', async () => {
    expect(await render(a().attr('title', undefined).href(undefined).class(undefined))).toBe('<a></a>')
  })

  test('element() takes any tag, and components', async () => {
    const Card = async ({ title, children }) => [title, children]
    expect(await render(element(Card, { title: 'a' }, element('var', { id: 'v' }, 'b'), 'c'))).toBe(
      'a<var id="v">b</var>c',
    )
  })

  test('refuse what would be lost in silence', () => {
    expect(() => element('div', p())).toThrow("Write element('div', {}, child)")
    expect(() => html`<b></b>`).toThrow('not a template')
    expect(() => `${p()}`).toThrow('Markup is not a string')
  })
})
