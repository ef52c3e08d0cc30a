import { beforeAll, expect, test } from 'vitest'
import { run } from '../support/command.ts'
import { createProject } from '../support/project.ts'

const project = createProject({
  'old.ts': `interface Reply { text: string; replies: Reply[] }
    export const post = (reply: Reply) => reply.text`,
  'new.ts': `import type { MaxLength } from 'kingpost'
    interface Comment { text: string & MaxLength<80>; replies: Comment[] }
    export const post = (reply: Comment): string => reply.text
    export const count = () => 1`,
  'broken.ts': 'export const post = (reply: Missing) => 1',
})
const diff = (...words) => run(project, ['diff', ...words])

beforeAll(async () => {
  expect(await run(project, ['generate', 'old.ts', '--contract', 'old.json'])).toMatchObject({ code: 0 })
})

test('two entry files: what breaks comes first, and the exit code is 1', async () => {
  expect(await diff('old.ts', 'new.ts')).toEqual({
    code: 1,
    stderr: '',
    stdout: `BREAKS  post   reply.text was string, and is string & MaxLength<80>
safe    count  the function is new

2 changes, of which 1 could break a client.
`,
  })
})

test('a contract file and the entry that it was made from do not differ', async () => {
  expect(await diff('old.json', 'old.ts')).toMatchObject({ code: 0, stdout: 'Nothing has changed.\n' })
})

test('safe changes exit with 0, and can be had as JSON', async () => {
  project.write({ 'empty.json': JSON.stringify({ ...JSON.parse(project.read('old.json')), functions: [] }) })
  const { code, stdout } = await diff('empty.json', 'old.json', '--json')
  expect([code, JSON.parse(stdout)]).toEqual([0, [{ name: 'post', breaks: false, text: 'the function is new' }]])
})

test('a name from a contract cannot steer the terminal', async () => {
  project.write({ 'odd.json': project.read('old.json').replace('"name": "post"', '"name": "a\\u001b[2J\\nb"') })
  expect((await diff('odd.json', 'old.json')).stdout).toContain('BREAKS  a [2J b  the function is gone')
})

test.each([
  [['old.json'], 'Name two versions'],
  [['missing.json', 'old.json'], 'Cannot read a contract from missing.json'],
  [['old.json', 'missing.ts'], 'missing.ts'],
  [['old.json', 'broken.ts'], 'Missing'],
])('%j exits with 2, which no script takes for a verdict', async (words, message) => {
  expect(await diff(...words)).toEqual({ code: 2, stdout: '', stderr: expect.stringContaining(message) })
})
