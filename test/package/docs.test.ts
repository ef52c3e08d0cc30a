import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { builtInFailures } from '../../src/contract/failure-codes.ts'
import { run, typeCheck } from '../support/command.ts'
import { createProject, root } from '../support/project.ts'

const pages = ['README.md', ...readdirSync(join(root, 'docs')).map((name) => `docs/${name}`)].filter((name) =>
  name.endsWith('.md'),
)
const read = (page) => readFileSync(join(root, page), 'utf8')

/** The folder in test/tools that has the packages which a page's examples import. */
const toolsByPage = { 'docs/background-work.md': 'jobs', 'docs/error-tracking.md': 'jobs' }

describe.each(pages)('%s', (page) => {
  // A block whose first line names a file is that file. A page's app.ts, or else its math.ts, gets a client.ts.
  const blocks = [...read(page).matchAll(/^```(tsx?)\n([\s\S]*?)^```/gm)].map(([, kind, code], index) => [
    /^\/\/ ([\w./-]+\.tsx?)\b/.exec(code)?.[1] ?? `block-${index}.${kind}`,
    code,
  ])

  if (blocks.length > 0) {
    test('has examples that compile, and apps that start', async () => {
      const project = createProject(Object.fromEntries(blocks), { tools: toolsByPage[page] })
      const names = blocks.map(([name]) => name)
      const entry = ['app.ts', 'math.ts'].find((name) => names.includes(name))
      const apps = blocks.filter(([name, code]) => name === entry || code.includes('export default createApp'))

      for (const [name] of apps) {
        const { code, stderr } = await run(project, [
          'generate',
          name,
          ...(name === entry ? ['--client', 'client.ts'] : []),
          ...(name === entry && read(page).includes("from './app.gen.ts'") ? ['--server', 'app.gen.ts'] : []),
        ])
        expect(code, stderr).toBe(0)
      }
      expect(
        await typeCheck(project, names, {
          types: ['node'],
          moduleDetection: 'force',
          jsx: 'react-jsx',
          jsxImportSource: 'kingpost',
        }),
      ).toBe('')
    })
  }

  test('links only to files that exist', () => {
    const prose = read(page).replace(/^```[\s\S]*?^```/gm, '')
    const links = [...prose.matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, link]) => link)
    expect(links.filter((link) => !existsSync(join(root, dirname(page), link)))).toEqual([])
  })
})

test('the README lists every page', () => {
  expect(pages.slice(1).filter((page) => !read('README.md').includes(`(${page})`))).toEqual([])
})

test('the table of failure codes is the catalogue', () => {
  const rows = [...read('docs/failures.md').matchAll(/^\| `([A-Z_]+)` \| (\d+) \| (-\d+) \|/gm)]
  expect(Object.fromEntries(rows.map(([, code, status, rpc]) => [code, { status: +status, rpc: +rpc }]))).toEqual(
    builtInFailures,
  )
})
