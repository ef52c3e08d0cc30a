import fc from 'fast-check'
import { expect, test } from 'vitest'
import { codecOf } from '../../../test/support/shapes.ts'
import { edited } from '../../../test/support/shapes-edits.ts'
import { nearMisses } from '../../../test/support/shapes-near-misses.ts'
import { randomCases } from '../../../test/support/shapes-random.ts'
import { Invalid } from '../../contract/codec/invalid.ts'
import { diffContracts } from './diff.ts'

/** The second parameter is there because a single object parameter follows different rules. */
function createContract({ shape, types }, result = { kind: 'null' }) {
  const parameters = [
    { name: 'input', shape },
    { name: 'other', shape: { kind: 'null' } },
  ]
  const route = { method: 'POST', path: '/api/run' }
  return { limits: {}, types, functions: [{ name: 'run', route, signatures: [{ parameters, result, failures: [] }] }] }
}

/** Whether a value holds a field that its type does not declare. No client of that type sends one. */
function hasStrayField(json, { decode, encode }) {
  const lacks = (sent, kept) =>
    typeof sent === 'object' &&
    sent !== null &&
    Object.keys(sent).some((key) =>
      Object.hasOwn(Object(kept), key) ? lacks(sent[key], kept[key]) : !Array.isArray(sent),
    )
  const text = encode(decode(json))
  return !(text instanceof Invalid) && lacks(json, JSON.parse(text))
}

/** `pick` chooses from a list pseudo-randomly, with the same choices in every run. */
function forAll(numRuns, check) {
  let state = 1
  const pick = (list) => {
    state = (state * 48271) % 2147483647
    return list[state % list.length]
  }
  for (const each of fc.sample(randomCases(), { seed: 1, numRuns })) check(each, pick)
}

test('where an input change is called safe, the new decoder takes all that the old one took', () => {
  const met = { safe: 0, breaking: 0, shown: 0, values: 0, stray: 0 }

  forAll(1500, (first, pick) => {
    const once = edited(first, pick)
    const second = pick([true, false]) ? once : edited(once, pick)
    const sides = [first, second].map((each) => ({ ...each, codec: codecOf(each.shape, each.types) }))
    const json = JSON.parse(sides[0].codec.encode(first.value))
    const values = [json, ...nearMisses(json)]

    for (const [before, after] of [sides, sides.toReversed()]) {
      const changes = diffContracts(createContract(before), createContract(after))
      const taken = values.filter(before.codec.takes)
      const refused = taken.filter((value) => !after.codec.takes(value))
      const lost = refused.filter((value) => !hasStrayField(value, before.codec))

      if (changes.some(({ breaks }) => breaks)) {
        met.breaking++
        if (lost.length > 0) met.shown++
        continue
      }
      if (lost.length > 0) expect.fail(JSON.stringify({ value: lost[0], before: before.shape, after: after.shape }))
      if (changes.length > 0 && taken.length > 0) met.safe++
      met.values += taken.length
      met.stray += refused.length
    }
  })

  expect(met.safe).toBeGreaterThan(500)
  // A rejected value confirms most of the breaking changes, and few values are excused for a stray field.
  expect(met.shown).toBeGreaterThan(met.breaking / 2)
  expect(met.stray).toBeLessThan(met.values / 20)
})

test('no type differs from itself, as an input or as a result', () => {
  forAll(1000, (first, pick) => {
    const each = edited(edited(first, pick), pick)
    const contract = createContract(each, each.shape)
    expect(diffContracts(contract, structuredClone(contract)), JSON.stringify(each.shape)).toEqual([])
  })
})
