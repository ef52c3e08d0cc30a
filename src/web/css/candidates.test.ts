import { transformSync } from 'esbuild'
import { expect, test } from 'vitest'
import { findCandidates } from './candidates.ts'
import { createStyles } from './styles.ts'

const unseeded = await createStyles({ folder: '.' }, [])
const findClasses = (source) =>
  unseeded.findExtraClasses(findCandidates(transformSync(source, { loader: 'tsx', jsx: 'automatic' }).code))

test.each([
  ['<a class="p-4 md:hover:bg-red-500/50 -mt-2 w-1/2 p-0.5!" />', 'p-4 md:hover:bg-red-500/50 -mt-2 w-1/2 p-0.5!'],
  ['f(`p-1 ${a ? `m-1 ${{ b: "m-2" }.b}` : "m-3"} p-2\n\tp-3`, "p-5\\np-6")', 'p-1 m-1 m-2 m-3 p-2 p-3 p-5 p-6'],
  [`f("after:content-['→'] grid-cols-[1fr,2fr] bg-(--a)")`, "after:content-['→'] grid-cols-[1fr,2fr] bg-(--a)"],
  [`f('data-[a="b"]:p-1 [&_.a\\\\_b]:p-2', "content-['flex']")`, `data-[a="b"]:p-1 [&_.a\\_b]:p-2 content-['flex']`],
  [`<a x-bind:class="open?'rotate-180 p-1':'w-[3px]'" />`, 'rotate-180 p-1 w-[3px]'],
  [`<a x-bind:class="{'md:p-1 p-2':a, hidden: !b}" />`, 'md:p-1 p-2 hidden'],
  [`<a x-bind:class="['p-1',a&&'w-[3px]']" />`, 'p-1 w-[3px]'],
  [`<a x-bind:class="[a ? 'p-1' : 'w-[3px]', 'h-[2px]']" />`, 'p-1 w-[3px] h-[2px]'],
  [`<a x-on:click="$el.classList.add('m-1','m-2')" />`, 'm-1 m-2'],
  [`raw('<b class="p-1 p-2">a</b>')`, 'p-1 p-2'],
  ['table.filter((flex) => grid / block / fixed); /*! hidden */', ''],
  [
    'f(/["\'`/]/.test(table), "p-1"); if (a) /"/.test(flex, "p-2"); f(a++ / 2, "p-3", b.in / 2, "p-4")',
    'p-1 p-2 p-3 p-4',
  ],
  ['f(css.p(4), css.flex(), css2.mt(-2), css.p(0.5), css.duration(1000))', 'p-4 flex -mt-2 p-0.5 duration-1000'],
  ['f(css.bgBlue(500, { opacity: 50 }), css.bgPrimary({ opacity: 5 }))', 'bg-blue-500/50 bg-primary/5'],
  [
    'css2.md(css2.hover(css2.bgBlue(600), "p-1 m-1"), css2.flex())',
    'md:hover:bg-blue-600 md:hover:p-1 md:hover:m-1 md:flex',
  ],
  ['f(css["2xl"](css.p(a ? 8 : 4)), css.data("state=open", css.block()))', '2xl:p-8 2xl:p-4 data-[state=open]:block'],
  ['f(css.p(size), other.p(4), mycss.m(1), css.hover(g(1)), "m-2")', 'm-2'],
])('%s', async (source, classes) => {
  expect(await findClasses(source)).toEqual(classes.split(' ').filter(Boolean).sort())
})

test('a huge string of data does not hide the classes around it', () => {
  const code = `f("p-1")\nconst data = ${JSON.stringify('a\n'.repeat(5_000_000))}\nf(css.m(2))`
  expect(findCandidates(code)).toEqual(expect.arrayContaining(['p-1', 'm-2']))
})

test('a theme variable that a string uses is a candidate', () => {
  expect(findCandidates('f("color:var(--color-red-500)")')).toContain('--color-red-500')
})

test.each(['css.hover(', 'css.p(1,', 'css.data("a",', '"', '`${', '/[', '/*', '1', '"[[[[', 'url(', '\\'])(
  'a long run of %s takes linear time',
  (piece) => {
    const run = piece.repeat(400_000 / piece.length)
    const start = performance.now()
    findCandidates(run)
    findCandidates(JSON.stringify(run))

    expect(performance.now() - start).toBeLessThan(5000)
  },
)
