import { css } from 'kingpost/css'
import { expect, test } from 'vitest'

test.each([
  [css.p(4), 'p-4'],
  [css.p(0), 'p-0'],
  [css.mt(-2), '-mt-2'],
  [css.translateX('-1/2'), '-translate-x-1/2'],
  [css.maxW('4xl'), 'max-w-4xl'],
  [css.flex(), 'flex'],
  [css.itemsCenter(), 'items-center'],
  [css.gridCols('[1fr 2fr]'), 'grid-cols-[1fr_2fr]'],
  [css.bgBlue(500, { opacity: 0 }), 'bg-blue-500/0'],
  [css.bgPrimary({ opacity: 50 }), 'bg-primary/50'],
  [css.md(css.hover(css.bgBlue(600), 'p-1 m-1'), false), 'md:hover:bg-blue-600 md:hover:p-1 md:hover:m-1'],
  [css.groupAria('expanded', css.block()), 'group-aria-expanded:block'],
  [css.data('state=open', css.block()), 'data-[state=open]:block'],
  [css.nth('2n + 1', css.block()), 'nth-[2n_+_1]:block'],
  [css.notSrOnly(), 'not-sr-only'],
  [css.group(), 'group'],
])('%s', (given, expected) => {
  expect(given).toBe(expected)
})

test('css is not taken for a promise', async () => {
  expect((await Promise.resolve(css)).p(1)).toBe('p-1')
})
