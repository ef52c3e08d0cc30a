import { setImmediate } from 'node:timers/promises'
import { pathToFileURL } from 'node:url'
import { expect, test } from 'vitest'
import { createIncrementalDerive, derive } from '../../dist/tools/derive/derive.js'
import { launch } from '../support/command.ts'
import { createProject, root } from '../support/project.ts'

// There are more functions than fit into one batch, and they need different numbers of requests.
const writeFunction = (_, index) =>
  [
    `export function plain${index}(input: { näme${index}: string; size: 'small' | 'large' }): Date[] { return [] }`,
    `export async function inferred${index}(id: number) { return { id, row: rows[${index}] ?? null } }`,
    `export const bare${index} = () => '🙂${index}' as const`,
  ][index % 3]

const project = createProject({
  'app.ts': `const rows = [{ title: '' }]\n${Array.from({ length: 270 }, writeFunction).join('\n')}`,
  'edited.ts': '',
})

test("the contract is the same with TypeScript's own client, which Windows and some releases of Node use", async () => {
  const { contract } = derive(project.path('app.ts'))
  const script = `
    const { derive } = await import('${pathToFileURL(`${root}dist/tools/derive/derive.js`)}')
    console.log(JSON.stringify(derive(process.argv[1]).contract))`
  const flags = ['--no-experimental-require-module', '--input-type=module', '-e', script]
  const { stdout, stderr } = await launch(process.execPath, [...flags, project.path('app.ts')]).finished

  expect(stderr).toBe('')
  expect(contract.functions).toHaveLength(270)
  expect(contract.functions.find(({ path }) => path[0] === 'bare269').signatures[0].result.value).toBe('🙂269')
  expect(JSON.parse(stdout)).toEqual(contract)
})

test('a kept compiler still answers after a derivation that ended before its type check did', async () => {
  const deriveAgain = createIncrementalDerive()
  async function save(source) {
    project.write({ 'edited.ts': source })
    await setImmediate()
    return deriveAgain(project.path('edited.ts')).contract.functions
  }

  await expect(save('export function broken( {')).rejects.toThrow(/edited\.ts:1: .* expected/)
  await expect(save(`import { createApp } from 'kingpost'\nexport const app = createApp({ api: {} })`)).rejects.toThrow(
    /only the default export/,
  )
  await expect(save('export function find(id: Missing) {}')).rejects.toThrow(/Cannot find name 'Missing'/)
  expect(await save('export function find(id: number) {}')).toHaveLength(1)
})
