import { expect, test } from 'vitest'
import { checkStrictly, serveWithClient } from './generated.ts'

const { project, connect } = await serveWithClient(`
  import { createApp } from 'kingpost'
  import * as semver from 'semver'
  export default createApp({ api: { semver } })
`)

test('a library that has never heard of Kingpost answers a generated client', async () => {
  const { semver } = connect()
  const calls = [
    semver.satisfies('1.2.3', '^1.0.0'),
    semver.valid('nonsense'),
    semver.inc('1.2.3', 'minor'),
    semver.maxSatisfying(['1.0.0', '1.5.0', '2.0.0'], '^1'),
    semver.compare('1.0.0', '1.0.0'),
  ]
  expect(await Promise.all(calls)).toEqual([true, null, '1.3.0', '1.5.0', 0])
  await expect(semver.inc('1.2.3', 7)).rejects.toMatchObject({ code: 'INVALID_INPUT' })
})

test("the library's client compiles at the strictest", async () => {
  expect(await checkStrictly(project, ['client.ts'])).toBe('')
})
