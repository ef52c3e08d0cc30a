import fc from 'fast-check'
import { expect, test } from 'vitest'
import { js } from './js.ts'

/** Calls `js` as a template would, with a value at each `§`. */
function fill(code, value) {
  const raw = code.split('§')
  return js(Object.assign([...raw], { raw }), ...raw.slice(1).map(() => value))
}

const run = (code) => new Function('a', `return ${code.text}`)(8)

test.each([
  ['a regular expression', ['/§/', 'a = /[/]§/', 'a(/\\/§/)', 'return /§/', 'typeof /§/', '() => /§/', '[.../§/]']],
  ['a regular expression', ['if (f(a)) /§/', 'while (a) /§/', 'for await (a of b) /§/', 'a\n++/§/.b', 'new /§/']],
  [
    'a regular expression',
    ['for (a of /§/) ;', 'a instanceof /§/', 'class A extends /§/ {}', 'a /* */ + /=§/', 'let a\n/§/'],
  ],
  ['a regular expression', ['{} /§/', 'a: {} /§/', 'switch (a) { case 1: {} /§/ }', 'a: {} /=§/', '`${/§/}`']],
  ['quotes', ["a / '/ §'", "a++ / '/ §'", "a.of / '/ §'", "(a) / '/ §'", "§ / '/ §'", "a = {} / '/ § //'"]],
  ['quotes', ["'a\\\n§'", '`${"§"}`', "a <!-- '\n'§' //'", "a\n--> '\n'§' //'"]],
  ['a template string', ['`§`', '`${`§`}`', '`${`${a}`}§`', '`${{ a: "}" }.a}§${a}`', '`${a /* } */}§`']],
  ['a comment', ['/* § */', '/*/ § */', 'a /* // \n § */', '`${a /* § */}`']],
  ['a line comment', ['// §', 'a / b // §', 'a <!-- §', 'a /<!-- §', '`${a <!-- §\n}`', '#! §']],
  ['a line comment', ['--> §', 'a\n  --> §', 'a\u2028--> §', 'a /*\n*/ --> §', 'a\n/* */ --> §', 'a // b\n--> §']],
])('refuses a value inside %s: %j', (place, codes) => {
  for (const code of codes) expect(() => fill(code, 'x'), code).toThrow(`a value is inside ${place}.`)
})

test.each([
  ["'a", 'ends inside quotes'],
  ["'a\n§'", 'ends inside quotes'],
  ['`a', 'ends inside a template string'],
  ['`${a}', 'ends inside a template string'],
  ['`${§', 'a template string is left open'],
  ['`${`${a}`', 'a template string is left open'],
  ['a = /[/', 'ends inside a regular expression'],
  ['a /* *', 'ends inside a comment'],
])('refuses %j, which would swallow the code after it', (code, message) => {
  expect(() => fill(code, 'x')).toThrow(message)
})

test.each([
  ['a / § / 2', 2],
  ['§ / § / 1', 1],
  ['[a][0] / § / 2', 2],
  ['a++ / § / 2', 2],
  ['8. / § / 2', 2],
  ['({ of: 8 }).of / § / 2', 2],
  ['({ if: () => 8 }).if() / § / 2', 2],
  ['`8` / § / 2', 2],
  ["/'/.source + §", "'2"],
  ["(() => { for (const b of /'/.source) return b + § })()", "'2"],
  ["(() => { if (a) {} /'/.test(''); return § })()", 2],
  ['`a${`b${§}`}${{ c: § }.c}`', 'ab22'],
  ["a <!-- it's\n + §", 10],
  ["'<!--' + §", '<!--2'],
  ['a --> §', true],
  ["a // it's\n + §", 10],
])('takes %j', (code, expected) => {
  expect(run(fill(code, 2))).toBe(expected)
})

test.each(['1 // one', '1 <!-- one', '1\n--> one'])('the comment in %j ends before the code after it', (code) => {
  expect(run(js`[${fill(code)}, 2]`)).toEqual([1, 2])
})

test('in code that is taken, and that the engine parses, each value is an expression', () => {
  const pieces = [
    ..."/////''\"`§§§§a1;+\n\n ",
    '(a)',
    '{}',
    '${',
    '}',
    'if (a)',
    'a:',
    'a++',
    '/*',
    '*/',
    '<!--',
    '-->',
  ]
  const parses = (code) => {
    try {
      return Boolean(new Function(code))
    } catch {
      return false
    }
  }
  let checked = 0

  fc.assert(
    fc.property(fc.array(fc.constantFrom(...pieces), { minLength: 2, maxLength: 7 }), (chosen) => {
      const [first, ...others] = chosen.join('').split('§')
      if (others.length !== 1 || !parses(`${first} b ${others[0]}`)) return
      try {
        fill(`${first} § ${others[0]}`, 'x')
      } catch {
        return
      }
      // An at sign is a syntax error in code, but not in a string, a comment or a regular expression.
      checked++
      expect(parses(`${first} @ ${others[0]}`)).toBe(false)
    }),
    { seed: 14, numRuns: 30_000 },
  )
  expect(checked).toBeGreaterThan(300)
})
