// Replaces dist/contract/own-files.js with a module that holds the files itself, so that it works inside any bundle.
import { writeFileSync } from 'node:fs'
import { brotliCompressSync, constants } from 'node:zlib'

const file = new URL('../dist/contract/own-files.js', import.meta.url)

export async function buildOwnFiles() {
  const functions = Object.entries(await import(file.href)).map(([name, read]) => {
    // The highest quality saves a tenth more, and takes twenty times as long. It is used for what every bundle holds.
    const quality = ['readBridgeScripts', 'readClientFiles'].includes(name) ? 11 : 9
    const packed = brotliCompressSync(JSON.stringify(read()), { params: { [constants.BROTLI_PARAM_QUALITY]: quality } })
    return `export function ${name}() {\n  return unpack('${packed.toString('base64')}')\n}`
  })

  const head = [
    "import { brotliDecompressSync } from 'node:zlib'",
    "const unpack = (packed) => JSON.parse(brotliDecompressSync(Buffer.from(packed, 'base64')).toString())",
  ]
  writeFileSync(file, `${[...head, ...functions].join('\n')}\n`)
}
