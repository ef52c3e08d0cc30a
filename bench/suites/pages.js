import { deepStrictEqual, match } from 'node:assert'
import { fileURLToPath } from 'node:url'
import { buildSync } from 'esbuild'
import { parse } from 'parse5'
import { compareTraffic, navigationHeaders } from '../runner/browser-traffic.js'
import { scratch } from '../runner/scratch.js'
import { findCustomer } from '../servers/pages/customers.js'
import { kingpost } from '../servers.js'

const ours = kingpost('servers/pages/kingpost.tsx')
const request = (path) => ({ path, headers: navigationHeaders })

/** Whole pages with a layout, security headers and a nonce. Kingpost signs each button, and the peers sign none. */
export async function* run(options) {
  const fastify = buildPeer('fastify', '@kitajs/html', 'true')
  const hono = buildPeer('hono', 'hono/jsx', 'undefined')

  const table = await compareTraffic(
    'A page with a 40-row table, compressed',
    { Kingpost: ours, Fastify: fastify },
    { request: request('/table'), check: checkPage(''), compression: true },
    options,
  )
  yield { ...table.speed, ratios: [{ of: 'Kingpost', to: 'Fastify' }], isCharted: true }
  yield table.size

  const withKit = { ...ours, workload: { request: request('/kit') } }
  const buttons = await compareTraffic(
    'That page with a button in each row, not compressed',
    { Kingpost: ours, 'Kingpost with Button': withKit, Fastify: fastify, Hono: hono },
    { request: request('/buttons'), check: checkPage('Remind'), compression: false },
    options,
  )
  yield {
    ...buttons.speed,
    ratios: [
      { of: 'Kingpost', to: 'Fastify' },
      { of: 'Kingpost', to: 'Hono' },
      { of: 'Kingpost with Button', to: 'Fastify' },
    ],
  }
  yield buttons.size
}

function buildPeer(name, jsxImportSource, safe) {
  const outfile = `${scratch}/pages-${name}.js`
  buildSync({
    entryPoints: [fileURLToPath(new URL(`../servers/pages/${name}.js`, import.meta.url))],
    outfile,
    bundle: true,
    packages: 'external',
    format: 'esm',
    jsx: 'automatic',
    jsxImportSource,
    define: { SAFE: safe },
  })
  return { command: [outfile] }
}

/** Every server must send the same cells for 40 customers, a call on each button, and a nonce. */
function checkPage(buttonText) {
  return (html, headers) => {
    const page = parse(html)
    const rows = findElements(page, 'tr').map((row) => findElements(row, 'td').map(readText))
    const customers = Array.from({ length: 40 }, (_, index) => findCustomer(Number(rows[0][0]) + index))
    const calls = findElements(page, 'button').filter(({ attrs }) => attrs.some(({ name }) => name === 'hx-post'))

    deepStrictEqual(
      rows,
      customers.map(({ id, name, email, balance }) => [String(id), name, email, balance, buttonText]),
    )
    deepStrictEqual([findElements(page, 'title').map(readText), calls.length], [['Customers'], buttonText ? 40 : 0])
    match(headers['content-security-policy'], /'nonce-/)
  }
}

function findElements(node, tag) {
  return node.tagName === tag ? [node] : (node.childNodes ?? []).flatMap((child) => findElements(child, tag))
}

function readText(node) {
  return node.value ?? node.childNodes.map(readText).join('')
}
