import { deepStrictEqual } from 'node:assert'
import * as kita from '@kitajs/html/jsx-runtime'
import { transformSync } from 'esbuild'
import * as hono from 'hono/jsx/jsx-runtime'
import { parseFragment, serialize } from 'parse5'
import * as preact from 'preact/jsx-runtime'
import { renderToString } from 'preact-render-to-string'
import { render } from '../../dist/html.js'
import * as kingpost from '../../dist/jsx-runtime.js'
import { runRounds, timeOf } from '../runner/rounds.js'

// Parsed, as from a database or a request: strings that were joined here would be flattened by whoever ran first.
const rows = JSON.parse(
  JSON.stringify(
    Array.from({ length: 1000 }, (_, id) => ({
      id,
      name: `Customer number ${id}`,
      email: `customer${id}@example.com`,
      note: id % 2 === 0 ? `Asked for <b>"rush"</b> delivery & gift wrap ${id}` : `Paid by card on day ${id}`,
      total: (id * 3.7).toFixed(2),
      isActive: id % 3 !== 0,
    })),
  ),
)

// Only @kitajs/html needs to be told what to escape, by `safe`.
const source = (safe) => `
  const Row = ({ row }) => (
    <tr class={row.isActive ? 'border-b' : 'border-b text-gray-400'} data-id={row.id}>
      <td class="px-4 py-2 tabular-nums">{row.id}</td>
      <td class="px-4 py-2"><a class="underline" href={'/customers/' + row.id} ${safe}>{row.name}</a></td>
      <td class="px-4 py-2" ${safe}>{row.email}</td>
      <td class="px-4 py-2 italic" ${safe}>{row.note}</td>
      <td class="px-4 py-2 text-right" ${safe}>{row.total}</td>
      <td>{row.isActive ? <span class="text-green-700">Active</span> : 'Closed'}</td>
    </tr>
  )
  export const table = (rows) => (
    <table class="w-full"><tbody>{rows.map((row) => <Row row={row} />)}</tbody></table>
  )`

const contenders = [
  { name: 'Kingpost', table: compile(kingpost), finish: render },
  { name: '@kitajs/html', table: compile(kita, 'safe'), finish: (html) => html },
  { name: 'Hono JSX', table: compile(hono), finish: (node) => node.toString() },
  { name: 'preact-render-to-string', table: compile(preact), finish: renderToString },
]

/** How fast each library turns 1,000 rows of data into one flat string of escaped HTML. */
export async function* run(options) {
  await checkOutputs()

  const title = 'A table of 1,000 rows to HTML'
  const measures = Object.fromEntries(contenders.map((contender) => [contender.name, () => measure(contender)]))
  const rounds = await runRounds(title, measures, { ...options, rounds: options.rounds * 4 + 3, isQuiet: true })
  yield {
    title,
    unit: 'Tables a second',
    rounds: rounds.slice(3),
    ratios: [{ of: 'Kingpost', to: '@kitajs/html' }],
  }
}

/** The random comment keeps V8 from sharing one copy of the code, and what it learns of it, among the libraries. */
function compile(runtime, safe = '') {
  const { code } = transformSync(source(safe), { loader: 'jsx', jsx: 'automatic', format: 'esm' })
  const body = code.replace(/^import .*$/m, '').replace(/export \{[^}]*\};/, 'return table')
  return new Function('jsx', 'jsxs', `${body} // ${Math.random()}`)(runtime.jsx, runtime.jsxs)
}

async function checkOutputs() {
  const pages = []
  for (const { table, finish } of contenders) pages.push(serialize(parseFragment(String(await finish(table(rows))))))

  deepStrictEqual([pages[0].match(/<tr /g).length, pages[0].includes('<b>')], [rows.length, false])
  for (const [index, { name }] of contenders.entries()) deepStrictEqual(pages[index], pages[0], `${name} differs.`)
}

async function measure({ table, finish }) {
  const time = await timeOf(40, async (count) => {
    // A joined string is a tree of pieces until something reads it, as a socket would.
    for (let done = 0; done < count; done++) Buffer.byteLength(await finish(table(rows)))
  })
  return 1e6 / time
}
