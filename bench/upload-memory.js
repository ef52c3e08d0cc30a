// Prints how far a server's peak memory rises above its idle memory while curl sends it 100 MiB.
// Build first. The server runs on the same Node as this script: node bench/upload-memory.js
import { execFileSync, spawn } from 'node:child_process'
import { createHash, randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { fileURLToPath } from 'node:url'

const kingpost = fileURLToPath(new URL('../bin/kingpost.js', import.meta.url))
const entry = fileURLToPath(new URL('servers/upload.ts', import.meta.url))
const size = 100 * 2 ** 20
const runs = 3

const folder = mkdtempSync(join(tmpdir(), 'kingpost-bench-'))
const file = join(folder, 'upload.bin')

try {
  const expected = { ignore: size, hash: writeUpload() }
  // A start that runs the compiler would have its peak before the upload.
  execFileSync(process.execPath, [kingpost, 'generate', entry])
  console.log(`Node ${process.version}: growth of peak RSS in ${runs} fresh servers. `)

  for (const [name, result] of Object.entries(expected)) {
    const growths = []
    for (let run = 0; run < runs; run++) growths.push(await measure(name, result))

    console.log(`${name.padEnd(8)}${growths.map((growth) => `${growth.toFixed(1)} MB`).join('  ')}`)
  }
} finally {
  rmSync(folder, { recursive: true })
}

/** It writes in pieces, since a child process starts with the peak of its parent. Gives the file's hash. */
function writeUpload() {
  const piece = randomBytes(2 ** 20)
  const digest = createHash('sha256')

  for (let written = 0; written < size; written += piece.length) {
    writeFileSync(file, piece, { flag: 'a' })
    digest.update(piece)
  }
  return digest.digest('hex')
}

async function measure(name, expected) {
  const server = spawn(process.execPath, [kingpost, 'start', entry, '--port', '0'], {
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  const closed = once(server, 'close')

  try {
    const { value: line } = await createInterface(server.stdout)[Symbol.asyncIterator]().next()
    const { url } = JSON.parse(line)
    const call = (path, ...words) =>
      JSON.parse(execFileSync('curl', ['-sSf', '-X', 'POST', `${url}/api/${path}`, ...words]))

    const before = call('resident')
    const result = call(name, '-F', `file=@${file}`)
    if (result !== expected) throw new Error(`${name} gave ${result}, not ${expected}.`)
    return (call('peak') - before) / 1e6
  } finally {
    server.kill()
    await closed
  }
}
