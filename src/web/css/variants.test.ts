import { createMerge, merge, variants } from 'kingpost/css'
import { describe, expect, test } from 'vitest'

describe('merge', () => {
  test.each([
    [['px-2 py-1 mine', false, ['p-4', { flex: true, grid: false }]], 'mine p-4 flex'],
    [['bg-primary text-sm text-muted-foreground', 'bg-chart-1 text-success'], 'text-sm bg-chart-1 text-success'],
    [['border border-input', 'border-destructive'], 'border border-destructive'],
    [['animate-fade-in', 'animate-spin', 'animate-slide-in-from-top'], 'animate-slide-in-from-top'],
    [['p-1 pending:p-2', 'pending:p-3'], 'p-1 pending:p-3'],
    [['text-primary text-sm', 'text-brand text-10xl'], 'text-brand text-10xl'],
  ])('%j', (classes, expected) => {
    expect(merge(...classes)).toBe(expected)
  })

  test("can be told the user's tokens, which changes no other merge", () => {
    const mine = createMerge({ text: ['huge'], animate: ['wiggle'] })
    const title = variants({ base: 'text-sm text-primary', variants: {}, merge: mine })

    expect(title({ class: 'text-huge' })).toBe('text-primary text-huge')
    expect(mine('animate-shake animate-wiggle')).toBe('animate-wiggle')
    expect(merge('text-sm text-primary text-huge')).toBe('text-sm text-huge')
    expect(() => createMerge({ size: ['huge'] })).toThrow('has no "size". Use one of: text,')
  })
})

describe('variants', () => {
  const button = variants({
    base: 'rounded p-1',
    variants: {
      tone: { plain: 'bg-card', danger: 'bg-destructive', warning: 'bg-warning' },
      level: { 0: 'p-0', 1: 'p-2' },
      busy: { true: 'opacity-50' },
      wide: { true: 'w-full', false: 'w-fit' },
    },
    defaults: { tone: 'plain', wide: true },
    compounds: [{ tone: ['danger', 'warning'], busy: false, class: 'p-6' }],
  })

  test.each([
    [undefined, 'rounded p-1 bg-card w-full'],
    [{ tone: undefined, level: 0, wide: false }, 'rounded bg-card p-0 w-fit'],
    [{ tone: 'warning', level: 1 }, 'rounded bg-warning w-full p-6'],
    [{ tone: 'danger', busy: true }, 'rounded p-1 bg-destructive opacity-50 w-full'],
    [{ tone: 'danger', class: ['p-8', { 'w-4': true }] }, 'rounded bg-destructive p-8 w-4'],
  ])('%j', (props, expected) => {
    expect(button(props)).toBe(expected)
  })

  test('an unknown choice is named', () => {
    expect(() => button({ tone: 'constructor' })).toThrow(
      'The variant "tone" has no choice "constructor". Use one of: plain, danger, warning.',
    )
  })
})
