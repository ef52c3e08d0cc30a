import { describe, expect, test } from 'vitest'
import { createProject, root } from '../../../test/support/project.ts'
import { createStyles, StylesBusyError } from './styles.ts'

const folder = root
const inProject = (files, options, seed = []) => createStyles({ ...options, folder: createProject(files).folder }, seed)

describe('the sheet', () => {
  test('holds the rules of the seed, and no others', async () => {
    const sheet = await (await createStyles({ folder }, ['p-4', 'Hello', 'todo-17', '--color-red-500'])).getSheet([])

    expect(sheet).toContain('.p-4{padding:calc(var(--spacing) * 4);}')
    expect(sheet).toContain('--color-red-500:')
    expect(sheet).not.toMatch(/\.p-2|todo-17|--color-blue|@keyframes|animate-/)
  })

  test.each([
    ['the seed', {}, ['prose'], []],
    ['an extra', {}, [], ['md:prose-lg', 'prose-a:underline']],
    ['@apply', { css: '.post { @apply prose; }' }, [], []],
    ['@plugin', { css: '@plugin "@tailwindcss/typography";' }, ['prose'], []],
  ])('has the typography rules for a prose class in %s', async (_, options, seed, extras) => {
    expect(await (await createStyles({ folder, ...options }, seed)).getSheet(extras)).toContain('not-prose')
  })

  test('has no typography rules without a prose class', async () => {
    expect(await (await createStyles({ folder }, ['max-w-prose'])).getSheet([])).not.toContain('--tw-prose')
  })

  test('leaves out an extra whose stacked variants multiply its rules, but keeps such a class of the source', async () => {
    const inSource = 'marker:marker:marker:p-2'
    const styles = await createStyles({ folder }, [inSource])
    const costly = [`${'dark:'.repeat(40)}p-1`, `${'[&&&&]:'.repeat(30)}p-1`, `${'not-hover:'.repeat(25)}p-1`]

    expect(await styles.getSheet(costly)).toBe(await styles.getSheet([]))
    expect(await styles.getSheet([])).toContain(inSource.replaceAll(':', '\\:'))
    expect(await styles.findExtraClasses([...costly, 'dark:md:hover:marker:p-1'])).toEqual(['dark:md:hover:marker:p-1'])
  })

  test('stops adding extras that are too costly together', async () => {
    const styles = await createStyles({ folder }, [])
    const sheet = await styles.getSheet(Array.from({ length: 200 }, (_, index) => `marker:marker:p-${index}`))
    expect(new Set(sheet.match(/:p-\d+/g)).size).toBe(125)

    const prose = await styles.getSheet(Array.from({ length: 400 }, (_, index) => `nth-${index}:prose`))
    expect(prose).toContain('nth-0')
    expect(prose.length).toBeLessThan(3_000_000)
  })

  test('with extras is the one that seeding them would give, on any instance', async () => {
    const [one, other] = [await createStyles({ folder }, ['md:p-8']), await createStyles({ folder }, ['md:p-8'])]
    const seeded = await (await createStyles({ folder }, ['md:p-8', 'p-4', 'm-1'])).getSheet([])

    expect(await one.getSheet(['p-4', 'm-1'])).toBe(seeded)
    expect(await other.getSheet(['m-1', 'nonsense', 'p-4', 'p-4', 'md:p-8'])).toBe(seeded)
  })

  test("keeps one visitor's classes out of another's", async () => {
    const styles = await createStyles({ folder }, ['p-4'])
    const before = await styles.getSheet([])
    await styles.findExtraClasses(['bg-red-500'])
    await styles.getSheet(['bg-red-500'])

    expect(await styles.getSheet([])).toBe(before)
    expect(await styles.getSheet(['m-1'])).not.toContain('red-500')
    expect(await styles.getInlineSheet(['m-1'])).not.toContain('red-500')
  })

  test('refuses when too many wait, serves the seed meanwhile, and recovers', async () => {
    const styles = await createStyles({ folder }, ['p-4'])
    let compiled = 0
    const asked = Array.from({ length: 40 }, (_, index) => styles.getSheet([`m-${index}`]).then(() => compiled++))
    const outcomes = Promise.allSettled(asked)
    const repeated = styles.getSheet(['m-0'])

    expect(await styles.getSheet([])).toContain('.p-4')
    expect(compiled).toBe(0)

    const refusals = (await outcomes).filter(({ status }) => status === 'rejected')
    expect(refusals.map(({ reason }) => reason instanceof StylesBusyError)).toEqual(Array(8).fill(true))
    expect(await repeated).toContain('.m-0{')
    expect(await styles.getSheet(['m-39'])).toContain('.m-39{')
  })
})

test('the hash follows what the sheet is made from, and nothing else', async () => {
  const files = { 'app.css': '@import "./b.css"; a { background: url(a.png) }', 'b.css': '', 'a.png': 'one' }
  const hash = async (changes = {}, seed = ['p-4', 'm-2'], theme = 'ocean') =>
    (await inProject({ ...files, ...changes }, { css: 'app.css', theme }, seed)).hash

  expect(await hash({}, ['m-2', 'Hello', 'p-4', 'm-2'])).toBe(await hash())

  const others = [
    await hash(),
    await hash({}, ['p-4']),
    await hash({}, undefined, 'forest'),
    await hash({ 'a.png': 'two' }),
    await hash({ 'b.css': '@theme { --color-unused: red; }' }),
  ]
  expect(new Set(others).size).toBe(5)
})

describe('extras', () => {
  test('are the real classes that the seed lacks, with no promise once known', async () => {
    const styles = await createStyles({ folder, css: '@utility brand { color: red; }' }, ['p-4'])
    const page = ['p-4 todo-17\n\tmd:m-2 group', ' brand m-1 ', '', `w-[${'1'.repeat(400)}px]`, 'm-1 --color-red-500']

    expect(await styles.findExtraClasses(page)).toEqual(['brand', 'm-1', 'md:m-2'])
    expect(styles.findExtraClasses(new Set(page))).toEqual(['brand', 'm-1', 'md:m-2'])
    expect(await styles.findExtraClasses([page[1], 'flex'])).toEqual(['brand', 'flex', 'm-1'])
  })

  test('may have quotes, URLs and selectors in arbitrary values', async () => {
    const names = [
      "before:content-['a;b}']",
      'bg-[url(/a.png)]',
      'bg-[url(data:image/png;base64,AA==)]',
      "bg-[url('/a(1).png')]",
      '[&>*:not(.a)]:p-1',
      '[&_.a\\_b]:p-1',
      'w-1/2',
      '*:p-1!',
      'bg-(--mine)/50',
      "after:content-['→']",
    ]
    expect(await (await createStyles({ folder }, [])).findExtraClasses(names)).toEqual(names.toSorted())
  })
})

describe("the user's CSS", () => {
  test('adds tokens, utilities, variants and rules, from text and files', async () => {
    const project = createProject({
      'styles/app.css': '@import "tailwindcss"; @import "./parts/card.css"; @theme { --color-brand: #123456; }',
      'styles/parts/card.css': '@layer components { .card { @apply p-6 bg-brand; } }',
    })
    const css = ['styles/app.css', '@utility tall { height: 9rem; } @custom-variant busy (&[aria-busy]);']
    const styles = await createStyles({ folder: project.folder, css }, ['busy:tall'])
    project.write({ 'styles/app.css': 'broken {' })
    const sheet = await styles.getSheet(['text-brand'])

    expect(sheet).toContain('.busy\\:tall[aria-busy]{height:9rem;}')
    expect(sheet).toContain('.card{background-color:var(--color-brand);padding:calc(var(--spacing) * 6);}')
    expect(sheet).toContain('.text-brand{')
    expect(styles.sources).toEqual([project.path('styles/app.css'), project.path('styles/parts/card.css')])
  })

  test('has its relative files served by hashed name, or embedded', async () => {
    const css = `/* url(gone.png) */ a { background: url(../my%20dot.svg?v=2#top), url("/public.png"), url(#mask);
      content: "url(gone.png) {\\"; a: b" }`
    const styles = await inProject({ 'styles/app.css': css, 'my dot.svg': '<svg/>' }, { css: 'styles/app.css' })
    const [[name, file]] = styles.files

    expect(name).toMatch(/^my-dot-[\da-f]{12}\.svg$/)
    expect([styles.files.size, file.type, String(file.bytes)]).toEqual([1, 'image/svg+xml', '<svg/>'])
    expect(await styles.getSheet([])).toContain(
      `url("${name}#top"), url("/public.png"), url(#mask);content:"url(gone.png) {\\"; a: b";`,
    )
    expect(await styles.getInlineSheet([])).toContain(`url("data:image/svg+xml;base64,${btoa('<svg/>')}#top")`)
  })

  test('has its remote imports put first, and their origins listed', async () => {
    const css = `a { color: red } @import "https://one.example/a.css"; /* @import "https://no.example/a.css"; */
      @font-face { font-family: A; src: url(https://two.example/a.woff2) }`
    const styles = await createStyles({ folder, css }, [])

    expect(await styles.getSheet([])).toMatch(/^@import "https:\/\/one.example\/a.css";/)
    expect(styles.origins).toEqual({
      styles: ['https://one.example'],
      fonts: ['https://one.example', 'https://two.example'],
    })
  })

  test.each([
    [{}, /gone\.css, named by the css option, does not exist/, 'gone.css'],
    [{ 'b.css': '@import "./gone.css";' }, /of b\.css does not.*gone\.css, named by @import/],
    [{ 'b.css': 'a { background: url(gone.png) }' }, /gone\.png, named by a url\(\) in b\.css/],
    [{ 'b.css': '\na { color: red' }, /of b\.css does not compile: b\.css:2.*Missing closing \}/],
    [{ 'b.css': 'a { @apply p-nope; }' }, /of b\.css does not compile.*p-nope/],
    [{ 'b.css': '@plugin "typography";' }, /of b\.css does not.*@plugin and @config are not supported/],
    [{ 'b.css': '@import "./a.css";' }, /does not compile.*recursion/],
    [{}, /of the css option \(item 2\) does not compile/, ['a {}', 'b { color: red', 'i {}']],
    [{}, /must be CSS text/, 5],
  ])('fails with the cause and the file: %j %s', async (files, message, css = 'a.css') => {
    await expect(inProject({ 'a.css': '@import "./b.css";', ...files }, { css })).rejects.toThrow(message)
  })
})

test('an inline sheet has only the given classes, and cannot close its element', async () => {
  const styles = await createStyles({ folder, css: '.mine { color: red }' }, ['p-4', 'm-2'])
  const sheet = await styles.getInlineSheet(['p-4 flex', "content-['</STYLE>']"])

  for (const part of ['.p-4{', '.flex{', '.mine{', '--primary:', 'box-sizing:border-box', "'<\\/STYLE>'"]) {
    expect(sheet).toContain(part)
  }
  expect(sheet).not.toMatch(/\.m-2|<\/style/i)
})
