import { expect, test } from 'vitest'
import { python } from '../../../scripts/conda-programs.js'
import { calls } from '../../explorer/app.ts'
import { cases } from '../../explorer/cases.ts'
import { serveExplored } from '../../explorer/support.ts'
import { launch } from '../../support/command.ts'
import { createProject } from '../../support/project.ts'

const site = await serveExplored({ docs: true, csrf: { token: true }, paths: { base: '/shop' } })
const fileName = `it's "a" {x}.txt`
const project = createProject({ [fileName]: 'content' }, { packages: false })

test("the explorer's Python makes that very call, uploads a file, sends headers and reads a stream", async () => {
  const typed = [
    ...cases.map(([name, input]) => [name, { json: JSON.stringify(input) }]),
    ['products.photo', { fields: [['0.caption', '"é']], files: [['0.photo', fileName]] }],
    ['admin.whoAmI', { headers: 'Authorization: Bearer admin' }],
    ['sum', { json: '{"numbers": [1,' }],
    ['products.catalogue', {}],
    ['tick', { json: '[0]' }],
  ]
  const drafts = await Promise.all(typed.map(([name, input]) => site.draft(name, input)))
  const program = drafts.map(({ body }) => body.python).join('\n')
  expect(program.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\p{Cf}\u2028]/u)

  project.write({ 'calls.py': program })
  const { stdout, stderr } = await launch(python, ['calls.py'], { cwd: project.folder, env: { no_proxy: '*' } })
    .finished

  expect(stderr).toBe('')
  expect(calls).toEqual([
    ...cases.map(([, , expected]) => expected),
    ['"é', expect.stringContaining('{x}.txt'), 'content'],
  ])
  expect(stdout).toMatch(/200 "admin"\n400 .*PARSE_ERROR.*200 b'id\\n1\\n'\n.*event: done/s)
})
