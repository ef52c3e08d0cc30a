import fc from 'fast-check'
import { js, x } from 'kingpost/alpine'
import { describe, expect, test } from 'vitest'
import { anyText } from '../support/html.ts'
import { builds, startShowing } from './support.tsx'

const show = await startShowing()
const textsOf = (page, selector) => page.locator(selector).allTextContents()

/** Text crosses as numbers, since the way out of the browser does not keep a lone surrogate. */
function describeValue(value) {
  if (typeof value === 'string')
    return value
      .split('')
      .map((unit) => unit.charCodeAt(0))
      .join(' ')
  if (typeof value !== 'object' || value === null)
    return { [typeof value]: Object.is(value, -0) ? '-0' : String(value) }
  return [Array.isArray(value), ...Object.entries(value).map((entry) => entry.map(describeValue))]
}

describe.each(builds)('the %s build', (build) => {
  async function readBack(values) {
    const page = await show(
      build,
      values.map((value) => <p {...x.data({ value })} />),
    )
    return page.evaluate(
      `{ ${describeValue}; [...document.querySelectorAll('p')].map((p) => describeValue(Alpine.$data(p).value)) }`,
    )
  }

  test('reads any data as it was given', async () => {
    const key = anyText.filter((text) => text !== '__proto__')
    const leaf = fc.oneof(anyText, fc.double(), fc.boolean(), fc.constantFrom(null, undefined))
    const values = [
      ...[1e-7, 1.5e-7, 1e21, 1.25e30, 5e-324, Number.MAX_VALUE, -0, NaN, -Infinity, '\0\b\f\v\x7f', '\ud800', '😀'],
      { constructor: 1, in: 2, '': [[], {}] },
      ...fc.sample(fc.oneof(leaf, fc.array(leaf), fc.dictionary(key, leaf)), { seed: 5, numRuns: 400 }),
    ]
    expect(await readBack(values)).toEqual(values.map(describeValue))
  })

  test('reads what JSON lacks in its wire form, and no __proto__', async () => {
    const given = [new Date(0), 2n ** 64n, new URL('https://a.example'), new Set([1]), new Map([['a', 1]])]
    const read = ['1970-01-01T00:00:00.000Z', '18446744073709551616', 'https://a.example/', [1], [['a', 1]]]
    expect(await readBack(given)).toEqual(read.map(describeValue))

    const page = await show(
      build,
      <p {...x.data(JSON.parse('{"__proto__":{"init":"a = 2"},"a":1}'))} {...x.text('a')} />,
    )
    expect(await textsOf(page, 'p')).toEqual(['1'])
  })

  test("keeps values from Alpine's own patterns", async () => {
    const page = await show(
      build,
      <div {...x.data({ iffy: 1, runs: 0 })}>
        <p {...x.text(js`iffy + ${'(a)'}`)} />
        <p {...x.text(js`iffy - ${-1}`)} />
        <template {...x.for(js`word in ${['a in b', 'c of d']}`)}>
          <p {...x.text('word')} />
        </template>
        <template {...x.for(js`${'a in runs++ //'} in 0`)}>
          <p />
        </template>
        <p {...x.text('runs')} />
      </div>,
    )
    expect(await textsOf(page, 'p')).toEqual(['1(a)', '2', 'a in b', 'c of d', '0'])
  })

  test('acts on each directive', async () => {
    const page = await show(
      build,
      <main
        {...x.data({ n: 0, copy: 0, items: [{ id: 7 }] })}
        {...x.init('n = 1')}
        {...x.effect('copy = n')}
        {...x.id('a')}
      >
        <input {...x.model('n').number()} {...x.ref('field')} {...x.bind('id', js`$id(${'a'})`)} />
        <p {...x.text('copy + 1')} {...x.cloak()} />
        <p {...x.text("$refs.field.id === $id('a')")} />
        <p {...x.data({ inner: 0 })} {...x.modelable('inner')} {...x.model('n')} {...x.text('inner')} />
        <p {...x.ignore()} {...x.text('n')}>
          ignored
        </p>
        <template {...x.if('n > 1')}>
          <p>many</p>
        </template>
        <template {...x.for('item in items').key('item.id')}>
          <p {...x.text('item.id')} />
        </template>
        <template {...x.teleport('main').append()}>
          <p id="moved">moved</p>
        </template>
        <b class="block!" {...x.show(false).important()}>
          hidden
        </b>
        <svg {...x.bind('viewBox', js`${'0 0 1 2'}`)} />
      </main>,
    )
    await page.fill('input', '41')

    await expect.poll(() => textsOf(page, 'p')).toEqual(['42', 'true', '41', 'ignored', 'many', '7', 'moved'])
    expect(await page.locator('main + #moved, svg[viewBox="0 0 1 2"], [x-cloak]').count()).toBe(2)
    expect(await page.isVisible('b')).toBe(false)
  })

  test('hears events by their modifiers', async () => {
    const note = (word) => js`heard.push(${word})`
    const page = await show(
      build,
      <div {...x.data({ heard: [] })} {...x.on('itemSaved', note('camel'))} {...x.on('item.saved', note('dot'))}>
        <input
          {...x.on('keydown', note('ctrl k')).ctrl().key('k').prevent()}
          {...x.on('keydown', note('page')).key('PageDown')}
          {...x.on('input', note('pause')).debounce(300)}
          {...x.on('click', note('outside')).outside().once()}
        />
        <button
          type="button"
          {...x.on('click', "$dispatch('itemSaved')")}
          {...x.on('click', "$dispatch('item.saved')").shift()}
        >
          Save
        </button>
        <p {...x.text('heard.join()')} />
      </div>,
    )
    await page.click('button')
    await page.click('button', { modifiers: ['Shift'] })
    for (const key of ['Control+k', 'PageDown']) await page.press('input', key)
    await page.evaluate(() => {
      for (const _ of 'abc') document.querySelector('input').dispatchEvent(new Event('input'))
    })

    await expect.poll(() => page.textContent('p'), { timeout: 5000 }).toBe('camel,outside,camel,dot,ctrl k,page,pause')
  })
})

test('the policy of the CSP pages does stop eval', async () => {
  const page = await show('csp', <p />)
  const violation = page.evaluate(
    () =>
      new Promise((resolve) => {
        document.addEventListener('securitypolicyviolation', ({ blockedURI }) => resolve(blockedURI))
        setTimeout('1')
      }),
  )
  expect(await violation).toBe('eval')
})

test('x.html sets HTML in the standard build', async () => {
  const page = await show('standard', <p {...x.data({ body: '<b>a</b>' })} {...x.html('body')} />)
  expect(await textsOf(page, 'p > b')).toEqual(['a'])
})

test('no value in a style object reaches beyond its declaration', async () => {
  const parts = [...';:{}()[]"\'\\\n a!', '/*', '*/', 'url(', 'xurl(', 'URL( ', 'left:1px', ';left:1px;']
  const random = fc.sample(fc.array(fc.constantFrom(...parts), { maxLength: 6 }), { seed: 5, numRuns: 3000 })
  const values = ['xurl(/*)', 'xurl({)', 'url(a")")', 'url("a;b")', ...random.map((chosen) => chosen.join(''))]
  const page = await show(
    'standard',
    values.map((value) => <p style={{ '--a': value, top: '2px' }} />),
  )

  const styles = await page.$$eval('p', (all) => all.map(({ style }) => [style.top, style.left].join()))
  expect(values.filter((_, index) => styles[index] !== '2px,')).toEqual([])
  expect(await page.$eval('p:nth-of-type(4)', ({ style }) => style.getPropertyValue('--a'))).toBe('url("a;b")')
})
