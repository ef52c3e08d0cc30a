import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { animations, themes } from 'kingpost/css'
import { __unstable__loadDesignSystem, compile } from 'tailwindcss'
import { describe, expect, test } from 'vitest'
import { createStyles } from '../../src/web/css/styles.ts'
import { launchBrowser } from '../support/browser.ts'
import { root } from '../support/project.ts'

const page = await (await launchBrowser())('about:blank')
const styles = await createStyles({ folder: root, theme: 'ocean' }, ['md:p-8'])

const show = (sheet, body, rootClass = '') =>
  page.setContent(`<!doctype html><html class="${rootClass}"><style>${sheet}</style><body>${body}`)
const styleOf = (selector, property) =>
  page.$eval(selector, (element, name) => getComputedStyle(element).getPropertyValue(name), property)

test('an extra p-4 does not beat a seeded md:p-8', async () => {
  await show(await styles.getSheet(['p-4']), '<p class="p-4 md:p-8"></p><div class="p-4"></div>')

  expect([await styleOf('p', 'padding'), await styleOf('div', 'padding')]).toEqual(['32px', '16px'])
})

test.each([
  ['light', '', 'light'],
  ['dark', '', 'dark'],
  ['light', 'dark', 'dark'],
  ['dark', 'light', 'light'],
])('a %s system and the class "%s" give the %s scheme', async (colorScheme, rootClass, expected) => {
  const classes = 'border text-primary dark:p-1 not-dark:m-1'
  await page.emulateMedia({ colorScheme })
  await show(await styles.getInlineSheet([classes]), `<p class="${classes}"></p>`, rootClass)
  const colors = themes.ocean[expected]

  expect(await styleOf('html', 'color-scheme')).toBe(expected)
  expect(await styleOf('body', 'background-color')).toBe(colors.background)
  expect(await styleOf('body', 'color')).toBe(colors.foreground)
  expect(await styleOf('p', 'color')).toBe(colors.primary)
  expect(await styleOf('p', 'border-color')).toBe(colors.border)
  expect(await styleOf('p', 'padding')).toBe(expected === 'dark' ? '4px' : '0px')
  expect(await styleOf('p', 'margin')).toBe(expected === 'dark' ? '0px' : '4px')
})

test("the user's own token can follow the scheme", async () => {
  const css = '@theme { --color-brand: rgb(1, 1, 1); } :root { @variant dark { --color-brand: rgb(2, 2, 2); } }'
  const sheet = await (await createStyles({ folder: root, css }, ['text-brand'])).getSheet([])
  await show(sheet, '<p class="text-brand">')

  await page.emulateMedia({ colorScheme: 'dark' })
  expect(await styleOf('p', 'color')).toBe('rgb(2, 2, 2)')
  await page.emulateMedia({ colorScheme: 'light' })
  expect(await styleOf('p', 'color')).toBe('rgb(1, 1, 1)')
})

test("the theme's radius and font apply", async () => {
  const theme = { radius: '10px', fonts: { sans: 'Mine, serif', mono: 'Code' } }
  await show(
    await (await createStyles({ folder: root, theme }, ['rounded-md'])).getSheet([]),
    '<code class="rounded-md">',
  )

  expect(await styleOf('code', 'border-radius')).toBe('8px')
  expect([await styleOf('body', 'font-family'), await styleOf('code', 'font-family')]).toEqual(['Mine, serif', 'Code'])
})

test('x-cloak hides, and pending: applies on and inside a request', async () => {
  const body = `<p x-cloak class="flex!"></p><b class="pending:p-1"></b>
    <form class="htmx-request pending:p-1"><i class="pending:p-1"></i></form>`
  await show(await styles.getSheet(['flex!', 'pending:p-1']), body)

  expect(await styleOf('p', 'display')).toBe('none')
  expect(await Promise.all(['b', 'form', 'i'].map((tag) => styleOf(tag, 'padding')))).toEqual(['0px', '4px', '4px'])
})

test('no class can break the rules after it', async () => {
  const pieces = [
    '/*',
    '*/',
    "'",
    '"',
    '\\',
    '(',
    ')',
    '[',
    ']',
    '{',
    '}',
    ';',
    'url(',
    'URL(',
    '_',
    'a',
    ':',
    '&',
    '@',
    '/',
    '*',
  ]
  const values = fc.sample(fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 5 }), {
    numRuns: 6000,
    seed: 1,
  })
  const names = [
    ...values.map((value) => value.join('')),
    'a/*',
    "'a",
    'a\\',
    "url(a'b)'",
    "u\\rl(a'b)'",
    'a"{"',
  ].flatMap((value) => [
    `w-[${value}]`,
    `[a:${value}]`,
    `[&${value}]:p-1`,
    `data-[a=${value}]:p-1`,
    `supports-[${value}]:p-1`,
  ])
  const guarded = await createStyles({ folder: root, css: '.last { order: 7 }' }, [])
  const extras = await guarded.findExtraClasses(names)
  // Each goes in a sheet of its own, since two faults could cancel out.
  const design = await __unstable__loadDesignSystem('@theme { --spacing: 1px }')
  const rules = design.candidatesToCss(extras).map((rule, index) => [extras[index], rule])

  const breakers = await page.evaluate((all) => {
    const sheet = new CSSStyleSheet()
    return all.filter(([, rule]) => {
      sheet.replaceSync(`@layer a { ${rule} } .last { order: 7 }`)
      return sheet.cssRules.length !== 2 || sheet.cssRules[1].selectorText !== '.last'
    })
  }, rules)
  expect(extras.length).toBeGreaterThan(500)
  expect(breakers).toEqual([])

  await show(await guarded.getSheet(names), '<p class="last">')
  expect(await styleOf('p', 'order')).toBe('7')
})

describe('animations', () => {
  const edges = ['top', 'right', 'bottom', 'left']
  const times = {
    ...{ 'fade-in': 200, 'fade-out': 150, 'scale-in': 200, 'scale-out': 150 },
    ...Object.fromEntries(edges.map((edge) => [`slide-in-from-${edge}`, 300])),
    ...Object.fromEntries(edges.map((edge) => [`slide-out-to-${edge}`, 200])),
    ...{ spin: 1000, ping: 1000, bounce: 1000, pulse: 2000, shimmer: 1500, shake: 400 },
  }
  const classes = Object.keys(times).map((name) => `animate-${name}`)
  const body = classes.map((name) => `<p class="${name}" style="width: 100px; height: 10px"></p>`).join('')
  const tailwindTheme = readFileSync(join(root, 'node_modules/tailwindcss/theme.css'), 'utf8')

  describe.each([
    ["Kingpost's sheet", () => styles.getSheet(classes)],
    ['plain CSS', () => animations.css],
    [
      'Tailwind alone',
      async () => (await compile(`${tailwindTheme} @tailwind utilities; ${animations.theme}`)).build(classes),
    ],
  ])('in %s', (_, sheetOf) => {
    test('run for their time, and slide by their edge', async () => {
      await page.emulateMedia({ reducedMotion: 'no-preference' })
      await show(await sheetOf(), '')
      const running = await page.evaluate((html) => {
        document.body.innerHTML = html
        return document.getAnimations().map((animation) => {
          const { duration } = animation.effect.getTiming()
          animation.pause()
          animation.currentTime = animation.animationName.includes('out') ? duration : 0
          return [animation.animationName, duration, getComputedStyle(animation.effect.target).transform]
        })
      }, body)

      expect(Object.fromEntries(running)).toEqual(times)
      expect(running.filter(([name]) => name.startsWith('slide')).map(([, , transform]) => transform)).toEqual(
        ['0, -10', '100, 0', '0, 10', '-100, 0', '0, -10', '100, 0', '0, 10', '-100, 0'].map(
          (offset) => `matrix(1, 0, 0, 1, ${offset})`,
        ),
      )
    })

    test('end at once under reduced motion, and still say so', async () => {
      await page.emulateMedia({ reducedMotion: 'reduce' })
      await show(await sheetOf(), '')
      const ended = await page.evaluate(async (html) => {
        // Chromium's headless shell can lose the events of an animation that starts before the document's first frame.
        await new Promise(requestAnimationFrame)
        const seconds = []
        document.body.onanimationend = (event) => seconds.push(event.elapsedTime)
        document.body.innerHTML = html
        for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame)
        return seconds
      }, body)

      expect(ended).toEqual(classes.map(() => 0))
      expect([await styleOf('.animate-fade-in', 'opacity'), await styleOf('.animate-fade-out', 'opacity')]).toEqual([
        '1',
        '0',
      ])
    })
  })

  test('are sent only when used', async () => {
    expect((await styles.getSheet(['animate-shake', 'md:animate-spin'])).match(/@keyframes [\w-]+/g).sort()).toEqual([
      '@keyframes shake',
      '@keyframes spin',
    ])
  })
})
